"""What the chapter shows beyond the paper's tables."""

from itertools import product
from typing import Any

import pandas as pd

from tsbreaks.core.trend.transition import OPTIMISERS
from tsbreaks.display.charts import panels_over_time
from tsbreaks.replication.harvey_mills_2004 import applications
from tsbreaks.replication.harvey_mills_2004.critical_values import unconditional
from tsbreaks.replication.harvey_mills_2004.experiments import MODELS
from tsbreaks.replication.run import Run

TESTS = {
    "min_ssr": "least squares",
    "min_stat": "smallest statistic",
    "smooth": "smooth transition",
}


def minimum_statistic_values(run: Run, sample_sizes: list[int]) -> pd.DataFrame:
    """Return the critical values of the smallest statistic, which the paper does not list."""
    columns = {
        (f"model {model}", f"{level:.0%}"): [
            unconditional(run, model, "min_stat", nobs).critical_value(level)
            for nobs in sample_sizes
        ]
        for model, level in product(MODELS, (0.1, 0.05, 0.01))
    }
    return pd.DataFrame(columns, pd.Index(sample_sizes, name="T"))


def optimiser_effect(run: Run, nobs: int) -> pd.DataFrame:
    """Return each search's 5% value, and the global search's size at the local one's value."""
    rows = {}
    for model in ("1", "2", "2a"):
        nulls = {
            name: unconditional(run, model, "smooth", nobs, optimiser=name) for name in OPTIMISERS
        }
        row = {name: null.critical_value(0.05) for name, null in nulls.items()}
        rows[f"model {model}"] = row | {"false rejections": nulls["global"].sf(row["local"])}
    return pd.DataFrame(rows).T


def fitted_trends(run: Run, name: str) -> Any:
    """Return one of Figures 1-4: a series with each model's fitted trends. None without data."""
    panels = {}
    for model in ("1", "2a", "2b", "2"):
        curves: dict[str, pd.Series] = {}
        for test in [test for test in TESTS if (model, test) != ("2b", "smooth")]:
            result: Any = applications.apply(run, name, model, test)
            if result is None:
                return None
            curves |= {"observed": result.series, TESTS[test]: result.fitted}
        panels[f"model {model}"] = curves
    figure = panels_over_time(panels, applications.SERIES[name])
    return figure.configure_axisX(labelSeparation=8)  # The panels are too narrow for every year.
