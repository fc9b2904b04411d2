"""An executed notebook as one HTML page that needs no network."""

import hashlib
import html
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from markdown_it import MarkdownIt

from tsbreaks.display import offline
from tsbreaks.fingerprint import source_fingerprint
from tsbreaks.montecarlo import cache, settings

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>:root {{ color-scheme: light dark; }}
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 48rem; margin: auto; padding: 1rem; }}
.tsb-result {{ margin: 1em 0; }}
{styles}</style></head>
<body>{body}<script>{script}</script><script>{edges}</script></body></html>
"""


def render(title: str, notebook: Any, script: str) -> str:
    """Return the page. `script` is the result of `chart_script`."""
    return _PAGE.format(
        title=html.escape(title),
        styles=offline.asset("tsbreaks.css"),
        body=_body(notebook),
        script=script.replace("</script", r"<\/script"),
        edges=offline.asset("edges.js"),
    )


def chart_script() -> str:
    """Return the script that draws the charts. Making it takes seconds, so it is cached."""
    if not settings.current().cache:
        return offline.script()
    recipe = [metadata.version(name) for name in ("altair", "vl-convert-python")]
    recipe += [offline.asset("charts.js"), source_fingerprint(Path(offline.__file__))]
    entry = cache.Entry(f"charts-{hashlib.sha256(repr(recipe).encode()).hexdigest()[:32]}")
    if stored := entry.load(1):
        return stored[0].tobytes().decode()
    script = offline.script()
    entry.add(0, np.frombuffer(script.encode(), np.uint8))
    return script


def _body(notebook: Any) -> str:
    """Return the prose and the HTML outputs, without the code."""
    parts = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(MarkdownIt().render(cell.source))
        parts += [output.get("data", {}).get("text/html", "") for output in cell.get("outputs", [])]
    return "\n".join(parts)
