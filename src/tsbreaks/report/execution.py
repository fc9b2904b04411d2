"""Run the report's notebook in this process, which saves the seconds that a kernel takes."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat.v4 import new_output

from tsbreaks import notebook_files
from tsbreaks.display import notebook

TEMPLATE = Path(__file__).with_name("report.ipynb")


def run(parameters: Mapping[str, Any]) -> Any:
    """Return the notebook with these parameters, and with each cell's output."""
    document, names = notebook_files.read(TEMPLATE), dict[str, Any]()
    notebook_files.show_parameters(document, parameters)
    cells = [cell for cell in document.cells if cell.cell_type == "code"]
    for count, cell in enumerate(cells, 1):
        # The page itself shows the warnings about the data and the results.
        with notebook.collected() as parts, warnings.catch_warnings(action="ignore"):
            exec(cell.source, names)
        cell.execution_count = count
        cell.outputs = [new_output("display_data", {"text/html": part}) for part in parts]
    return document
