"""A calculator of p-values that works in a static page, from a grid of quantiles."""

import json

from tsbreaks.display import notebook, offline
from tsbreaks.replication.calculator import families, store
from tsbreaks.replication.calculator.grid import SCORES
from tsbreaks.replication.run import Run


def show(run: Run) -> None:
    """Display the calculator, and say where its numbers come from."""
    notebook.prepare()
    grid = store.for_run(run)
    notebook.show_html(as_html(grid) + f'<p class="tsb-banner">{_origin(grid)}</p>')


def as_html(grid: store.Grid) -> str:
    """Return the calculator with its data and its script."""
    described = [family.as_data(grid["families"][family.name]) for family in families.every(Run())]
    data = {"scores": SCORES.tolist(), "families": described}
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return (
        '<div class="tsb-calculator tex2jax_ignore mathjax_ignore">'
        f'<script type="application/json">{text}</script>'
        "<noscript>The calculator needs JavaScript.</noscript></div>"
        f"<script>{offline.asset('calculator.js')}</script>"
    )


def _origin(grid: store.Grid) -> str:
    size = f"seed {grid['seed']} and {grid['replications']:,} replications for each simulated case"
    if "commit" in grid:
        return (
            f"The calculator's numbers are stored. Commit {grid['commit']} made them, with {size}."
        )
    return f"The calculator's numbers were computed for this page, with {size}."
