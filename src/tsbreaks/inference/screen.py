"""One test on every column of a table, or on every unit of a long panel."""

import inspect
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import tsbreaks
from tsbreaks.aliases import SupportsArray
from tsbreaks.data.calendar import label
from tsbreaks.data.panels import Panel, refuse_long_panel
from tsbreaks.errors import InputError, one_of
from tsbreaks.inference import NAMES, REGRESSORS
from tsbreaks.montecarlo.engine import run_each
from tsbreaks.null.procedure import integer_seed
from tsbreaks.results import AnalysisResult, MultipleBreaksResult, Result
from tsbreaks.results.quiet import quietly

_FIGURES = ["statistic", "pvalue", "pvalue_fdr", "pvalue_holm"]
_ANSWER = ["verdict", "probability_stationary", "trend", "breaks", "outliers"]
_TEXTS = ["break_dates", "warnings", "error"]
# A series with the test's arguments or, for a series that could not be read, the reason.
Sample = tuple[pd.Series, dict[str, Any]] | str
_RESHAPE = (
    "To test each unit, pass by={unit}, or give each a column of its own with "
    "frame.reset_index().pivot(index={date}, columns={unit}, values=[...]). If the rows are "
    "instead the months or quarters of one series, put their full dates in the index."
)


def screen(
    frame: SupportsArray,
    test: str | Callable[..., Result],
    *,
    by: Hashable | Sequence[Hashable] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run one test on each column of a table, and adjust the p-values for their number.

    Each series is tested over its own span: missing values at its ends are left out. Series of one
    length share a null distribution. `tsbreaks.options` divides the work among cores or machines.

    Parameters
    ----------
    frame : pandas.DataFrame or array_like
        One column a series. The columns may have several levels, which then label the result's
        rows. A long panel, whose dates repeat for each unit, needs `by`.
    test : str or function
        The test to run, such as ``"kpss"`` or ``tb.kpss``.
    by : str or list of str, optional
        The column, or level of the index, that names the units of a long panel. The panel is dated
        by its index or by its one column of dates, and its rows may come in any order. Each column
        of numbers is tested for each unit, and the result is indexed by unit and series.
    **options
        The test's own arguments. Regressors are names of columns, which are then not tested, or
        data with the table's rows or dates. They are cut to each span.

    Returns
    -------
    pandas.DataFrame
        One row a series. `pvalue_fdr` is Benjamini and Hochberg's (1995) adjustment, which bounds
        the expected share of false rejections among independent or positively related series.
        `pvalue_holm` bounds the probability of any false rejection, but needs many replications. A
        test for several breaks gives UDmax. ``"analyse"`` has no p-value, and adds its verdict in
        further columns. A series that the test refuses has the reason under `error`.

    Examples
    --------
    >>> table = tb.screen(np.log(tb.example("nelson_plosser")), "kpss", trend="ct")
    >>> table.loc["real_gnp", ["first", "last"]].tolist()
    [1909, 1970]
    >>> long = tb.example("nelson_plosser").melt(var_name="name", ignore_index=False)
    >>> int(tb.screen(long, "kpss", by="name").loc[("real_gnp", "value"), "nobs"])
    62
    """
    table, function = _as_table(frame), _function(test, options)
    if "seed" in options:  # All series share one seed, so that threads cannot change the results.
        options["seed"] = integer_seed(options["seed"])
    given = {name: options[name] for name in REGRESSORS if options.get(name) is not None}
    if by is None:
        refuse_long_panel(table, _RESHAPE)
        table, regressors = _take_named(table, given)
        regressors |= {n: _as_labelled(given[n], n, table.index) for n in given.keys() - regressors}
        return tabulate(function, _samples(table, regressors, options), table.columns)

    panel = Panel.of(table, by)
    values, regressors = _take_named(panel.values, given)
    regressors |= {n: _by_row(given[n], n, table.index, panel) for n in given.keys() - regressors}
    values = values.loc[:, [_holds_numbers(column) for _, column in values.items()]]
    if values.columns.empty:
        raise InputError("`frame` has no column of numbers left to test.")
    entries, names = [], []
    for unit, rows in panel.split():
        own = {name: panel.on_dates(data, rows) for name, data in regressors.items()}
        entries += _samples(panel.on_dates(values, rows), own, options)
        names += [(*unit, column) for column in values.columns]
    levels = [*panel.units.columns, "series"]
    return tabulate(function, entries, pd.MultiIndex.from_tuples(names, names=levels))


def _samples(
    table: pd.DataFrame, regressors: Mapping[str, Any], options: dict[str, Any]
) -> list[Sample]:
    """Return each column with the test's arguments, over the span that it shares with them."""
    usable = np.ones(len(table), dtype=bool)
    for given in regressors.values():
        usable &= pd.DataFrame(given).notna().all(axis=1).to_numpy()

    entries: list[Sample] = []
    for _, series in table.items():
        rows = np.flatnonzero(usable & series.notna().to_numpy())
        span = slice(rows[0], rows[-1] + 1) if rows.size else slice(0)
        own = {name: given.iloc[span] for name, given in regressors.items()}
        entries.append((series.iloc[span], options | own))
    return entries


def tabulate(test: Callable[..., Result], entries: Sequence[Sample], names: Any) -> pd.DataFrame:
    """Run the test on each entry, and return a table with one row for each."""
    rows = run_each(partial(_row, test, entries), len(entries), "screen", "series")
    errors = {row.get("error") for row in rows}
    if len(rows) > 1 and len(errors) == 1 and "" not in errors:
        raise InputError(errors.pop())  # the fault lies in an option, and not in any one series

    columns = ["nobs", "first", "last", *_FIGURES, "n_breaks", *_TEXTS]
    columns += _ANSWER if any("verdict" in row for row in rows) else []
    if not isinstance(names, pd.MultiIndex):
        names = pd.Index(list(names), name="series", tupleize_cols=False)
    table = pd.DataFrame(rows, names, columns, dtype=object)
    table = table.astype(dict.fromkeys(_FIGURES, float) | {"nobs": "Int64", "n_breaks": "Int64"})
    if "verdict" in table:
        table = table.astype({"probability_stationary": float})
    tested = table["pvalue"].notna().to_numpy()
    if tested.any():
        from scipy.stats import false_discovery_control  # slow to import

        pvalues = table["pvalue"].to_numpy()[tested]
        table.loc[tested, "pvalue_fdr"] = false_discovery_control(pvalues)
        table.loc[tested, "pvalue_holm"] = _holm(pvalues)
    return table


def _row(test: Callable[..., Result], entries: Sequence[Sample], number: int) -> dict[str, Any]:
    entry, blank = entries[number], dict.fromkeys(_TEXTS, "")
    if isinstance(entry, str):
        return blank | {"error": entry}
    try:
        with quietly():  # each row lists its own warnings
            return blank | _figures(test(entry[0], **entry[1]))
    except InputError as error:
        return blank | {"error": str(error)}


def _figures(result: Result) -> dict[str, Any]:
    deciding = result.udmax if isinstance(result, MultipleBreaksResult) else result
    index = result.series.index
    answer = result.to_frame().iloc[0][_ANSWER] if isinstance(result, AnalysisResult) else {}
    return {
        **answer,
        "nobs": result.nobs,
        "first": index[:1].tolist()[0],
        "last": index[-1:].tolist()[0],
        "statistic": getattr(deciding, "statistic", np.nan),
        "pvalue": getattr(deciding, "pvalue", np.nan),
        "n_breaks": len(result.break_obs),
        "break_dates": ", ".join(map(label, result.break_dates)),
        "warnings": " ".join(result.warnings),
    }


def _holm(pvalues: np.ndarray) -> np.ndarray:
    order, adjusted = np.argsort(pvalues), np.empty(pvalues.size)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(pvalues.size, 0, -1))
    return adjusted.clip(max=1.0)


def _as_table(frame: Any) -> pd.DataFrame:
    if isinstance(frame, pd.Series | pd.DataFrame):
        table = pd.DataFrame(frame)
    elif hasattr(frame, "columns"):  # polars
        table = pd.DataFrame({name: frame[name].to_numpy() for name in frame.columns})
        table.index += 1
    elif isinstance(frame, np.ndarray) and frame.ndim == 2:
        table = pd.DataFrame(frame, pd.RangeIndex(1, len(frame) + 1))
    else:
        raise InputError("`frame` must be a table, with one column a series.")
    if not table.shape[1]:
        raise InputError("`frame` has no columns.")
    return table


def _holds_numbers(column: pd.Series) -> bool:
    """Whether a column is a series, if perhaps a faulty one, and not a label such as a code."""
    if pd.api.types.is_numeric_dtype(column):
        return True
    return column.dtype.kind == "O" and pd.to_numeric(column.astype(str), "coerce").notna().any()


def _take_named(
    table: pd.DataFrame, given: Mapping[str, Any]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the columns to test, and those regressors that were given as names of columns."""
    named = {}
    for argument, value in given.items():
        names = list(value) if isinstance(value, list | tuple) else [value]
        if names and all(isinstance(name, str) for name in names):
            known = [name for name in table.columns if isinstance(name, str)]
            named[argument] = table[[one_of(f"column for `{argument}`", n, known) for n in names]]
    rest = table.loc[:, ~table.columns.isin([n for own in named.values() for n in own.columns])]
    if named and rest.columns.empty:
        raise InputError("Every column of `frame` is a regressor, so none is left to test.")
    return rest, named


def _by_row(given: Any, name: str, index: pd.Index, panel: Panel) -> pd.Series | pd.DataFrame:
    """Return a regressor for each row of a panel. One indexed by date is common to all units."""
    if not isinstance(given, pd.Series | pd.DataFrame):
        return _as_labelled(given, name, index)
    return given if given.index.equals(index) else _as_labelled(given, name, panel.dates)


def _as_labelled(given: Any, name: str, index: pd.Index) -> pd.Series | pd.DataFrame:
    """Return a regressor on the table's dates."""
    if isinstance(given, pd.Series | pd.DataFrame):
        if not given.index.is_unique or given.index.intersection(index).empty:
            raise InputError(f"`{name}` must have the dates of `frame`, each once.")
        return given.reindex(index)
    if np.ndim(given) not in (1, 2) or len(given) != index.size:
        raise InputError(f"`{name}` must have a row for each of the {index.size} in `frame`.")
    if np.ndim(given) == 1:
        return pd.Series(given, index, name=name)
    return pd.DataFrame(np.asarray(given), index).rename(columns=lambda n: f"{name}{n + 1}")


def _function(test: Any, options: Mapping[str, Any]) -> Callable[..., Result]:
    if not callable(test):
        test = getattr(tsbreaks, one_of("test", str(test).replace("-", "_"), NAMES))
    try:
        inspect.signature(test).bind(None, **options)
    except TypeError as error:
        raise InputError(f"These options do not suit the test: {error}.") from None
    return test
