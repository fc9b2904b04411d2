"""Altair charts. Users' names appear only as titles and values, never as field names."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

# Told apart by colour-blind readers, on a light or a dark page.
PALETTE = ["#3f8fd2", "#e8772e", "#1aa179", "#cc79a7", "#c9a400", "#8a8f98", "#8f6bd8", "#d1495b"]
WIDTH = 600
_MAX_POINTS = 2000
_LABEL_GAP = 8  # pixels; Vega drops tick labels that would be closer than this


def over_time(
    curves: Mapping[str, pd.Series], title: str, unit: str = "", dates: Sequence[Any] = ()
) -> Any:
    """Draw series that share an index, with a dashed rule at each of `dates`."""
    index = next(iter(curves.values())).index
    time, axis = _time_axis(index)
    marks = pd.DataFrame({"time": time[index.get_indexer(list(dates))]})
    rules = _chart(marks).mark_rule(strokeDash=[4, 4], color="#8a8f98").encode(axis)
    return alt.layer(_curves({"": curves}, unit), rules).properties(
        title=title, width=WIDTH, height=240
    )


def within_boundary(
    path: pd.Series, boundary: pd.Series, name: str, title: str, dates: Sequence[Any] = ()
) -> Any:
    """Draw a cumulated sum between `boundary` and its negative, which share the legend's `name`."""
    upper = over_time({"cumulated sum": path, name: boundary}, title, "", dates)
    return upper + _curves({"": {"cumulated sum": path[:1], name: -boundary}}, "")


def panels_over_time(panels: Mapping[str, Mapping[str, pd.Series]], title: str) -> Any:
    """Draw several sets of series side by side."""
    return _panels(_curves(panels, ""), "panel", 2, title, 190)


def _curves(panels: Mapping[str, Mapping[str, pd.Series]], unit: str) -> alt.Chart:
    frames = []
    for panel, curves in panels.items():
        for name, curve in curves.items():
            (time, axis), values = _time_axis(curve.index), curve.to_numpy(dtype=float)
            kept = outline(values)
            points = pd.DataFrame({"time": time[kept], "value": values[kept]})
            frames.append(points.assign(curve=name, panel=panel))
    data = pd.concat(frames)
    names = data["curve"].unique().tolist()
    legend = alt.Legend(orient="bottom", title=None, labelLimit=0, columns=2)
    colors = alt.Scale(domain=names, range=PALETTE)
    return (
        _chart(data)
        .mark_line(strokeWidth=1.6)
        .encode(
            axis,
            alt.Y("value:Q", title=unit or None, scale=alt.Scale(zero=False)),
            alt.Color("curve:N", legend=legend if len(names) > 1 else None, scale=colors),
        )
    )


def lines(
    frame: pd.DataFrame,
    x: str,
    y: str,
    color: str,
    *,
    title: str,
    dash: str | None = None,
    panel: str | None = None,
    columns: int = 2,
    rule: float | None = None,
    log: str = "",
    own_scales: bool = False,
    height: int = 220,
    legend_at: Any = "bottom",
) -> Any:
    """Draw `y` against `x`, one line a `color`. `log` names the logarithmic axes: "x", "y"."""
    data = frame[list(dict.fromkeys(filter(None, [x, y, color, dash, panel])))]
    scales = {
        a: alt.Scale(type="log" if a in log else "linear", zero=False, nice=a == "y") for a in "xy"
    }
    legend = alt.Legend(orient=legend_at, columns=3, labelLimit=0, symbolType="stroke")
    ticks = alt.Axis(labelSeparation=_LABEL_GAP) if "x" in log else _ticks(data[x])
    channels = [
        alt.X(field=x, type="quantitative", scale=scales["x"], axis=ticks),
        alt.Y(field=y, type="quantitative", scale=scales["y"]),
        alt.Color(field=color, type="nominal", sort=None, legend=legend).scale(range=PALETTE),
        alt.Tooltip(field=y, type="quantitative", format=".4~g"),
    ]
    if dash:
        channels.append(alt.StrokeDash(field=dash, type="nominal", sort=None, legend=legend))
    layers = [alt.Chart().mark_line(strokeWidth=1.8).encode(*channels)]
    if rule is not None:
        level = alt.Chart().mark_rule(color="#8a8f98", strokeDash=[2, 3])
        layers.append(level.transform_aggregate(rows="count()").encode(y=alt.datum(rule)))
    chart = _panels(alt.layer(*layers, data=_inline(data)), panel, columns, title, height)
    return chart.resolve_scale(y="independent") if own_scales else chart


def histogram(
    draws: ArrayLike, name: str, *, title: str, marks: Mapping[str, float] | None = None
) -> Any:
    """Draw simulated values of the statistic `name`, with a line at each of `marks`.

    The most extreme 0.5% of the draws in each tail are left out, so that the rest fill the chart.
    """
    values, marks = np.asarray(draws, dtype=float), marks or {}
    ends = [*np.quantile(values, [0.005, 0.995]), *marks.values()]
    counts, edges = np.histogram(values, 40, (min(ends), max(ends)))
    bins = pd.DataFrame({"from": edges[:-1], "to": edges[1:], "share": counts / values.size})
    bars = _chart(bins).mark_rect(color="#8a8f98", opacity=0.6)
    bars = bars.encode(
        alt.X("from:Q", title=name, axis=alt.Axis(tickCount=6), scale=alt.Scale(zero=False)),
        alt.X2("to:Q"),
        alt.Y("share:Q", title="share of the replications"),
        alt.Y2(datum=0),
    )
    legend = alt.Legend(orient="bottom", columns=1, labelLimit=0, symbolType="stroke", title=None)
    rules = _chart(pd.DataFrame({"mark": list(marks), "at": list(marks.values())}))
    rules = rules.mark_rule(strokeWidth=2).encode(
        alt.X("at:Q"),
        alt.Color("mark:N", sort=None, legend=legend).scale(range=PALETTE),
        alt.StrokeDash("mark:N", sort=None, legend=legend),
        alt.Tooltip("at:Q", format=".4~g"),
    )
    return _panels(bars + rules if marks else bars, None, 1, title, 260)


def slider(
    frame: pd.DataFrame, x: str, y: str, color: str, driver: str, start: float, *, title: str
) -> Any:
    """Draw `lines` at one of the evenly spaced values of `driver`, which the reader moves."""
    steps = np.unique(frame[driver])
    step = round(float(steps[1] - steps[0]), 10)
    control = alt.binding_range(min=float(steps[0]), max=float(steps[-1]), step=step, name=driver)
    chosen = alt.param(name="chosen", value=start, bind=control)
    data = frame[[x, y, color]].assign(driver=frame[driver]).round(4)
    limits = alt.Scale(domain=[float(data[y].min()), float(data[y].max())])  # still, as it moves
    legend = alt.Legend(orient="bottom", title=None, columns=1, labelLimit=0, symbolType="stroke")
    colors = alt.Scale(domain=data[color].unique().tolist(), range=PALETTE)
    ticks = _ticks(data[x])
    chart = _chart(data).transform_filter(f"abs(datum.driver - chosen) < {step / 2}")
    chart = chart.mark_line(strokeWidth=1.8).encode(
        alt.X(field=x, type="quantitative", scale=alt.Scale(zero=False, nice=False), axis=ticks),
        alt.Y(field=y, type="quantitative", scale=limits),
        alt.Color(field=color, type="nominal", legend=legend, scale=colors),
    )
    return chart.add_params(chosen).properties(title=title, width=WIDTH, height=260)


def gaps(frame: pd.DataFrame, x: str, y: str, color: str, title: str) -> Any:
    """Plot the gaps `y` against `x` as points, with a line at zero."""
    legend = alt.Legend(orient="bottom", title=None)
    points = _chart(frame).mark_point(size=22, strokeWidth=1.2, opacity=0.75)
    points = points.encode(
        alt.X(field=x, type="quantitative", scale=alt.Scale(zero=False)).axis(tickCount=6),
        alt.Y(field=y, type="quantitative"),
        alt.Color(field=color, type="nominal", sort=None, legend=legend).scale(range=PALETTE),
        alt.Shape(field=color, type="nominal", sort=None, legend=legend),
    )
    zero = _chart(pd.DataFrame({y: [0]})).mark_rule(color="#8a8f98", strokeWidth=1.5)
    zero = zero.encode(alt.Y(field=y, type="quantitative"))
    return alt.layer(points, zero).properties(title=title, width=WIDTH, height=260)


def heatmap(
    frame: pd.DataFrame,
    x: str,
    y: str,
    color: str,
    *,
    title: str,
    panel: str | None = None,
    columns: int = 3,
    log: bool = False,
) -> Any:
    """Shade a grid of `x` and `y` by `color`."""
    axis = alt.Axis(labelOverlap=True, labelAngle=0)
    chart = _chart(frame[list(filter(None, [x, y, color, panel]))]).mark_rect()
    chart = chart.encode(
        alt.X(field=x, type="ordinal", axis=axis),
        alt.Y(field=y, type="ordinal", axis=axis, sort="descending"),
        alt.Color(field=color, type="quantitative")
        .scale(scheme="viridis", type="log" if log else "linear")
        .legend(orient="bottom", gradientLength=240),
        tooltip=[alt.Tooltip(field=n, type="quantitative", format=".4~g") for n in (x, y, color)],
    )
    return _panels(chart, panel, columns, title, WIDTH // columns - 30)


def _ticks(values: pd.Series) -> alt.Axis:
    """Return an axis with few labels, which are whole numbers if the values are."""
    whole = (pd.to_numeric(values) % 1 == 0).all()
    steps: dict[str, Any] = {"tickMinStep": 1, "format": ",d"} if whole else {}
    return alt.Axis(tickCount=5, labelSeparation=_LABEL_GAP, **steps)


def _panels(chart: Any, panel: str | None, columns: int, title: str, height: int) -> Any:
    if panel is None:
        return chart.properties(title=title, width=WIDTH, height=260)
    order = list(dict.fromkeys(row[panel] for row in chart.data["values"]))
    facet = alt.Facet(field=panel, type="nominal", sort=order, title=None)
    chart = chart.properties(width=WIDTH // columns - 30, height=height)
    return chart.facet(facet, columns=columns, title=title).resolve_axis(x="independent")


def _chart(frame: pd.DataFrame) -> alt.Chart:
    return alt.Chart(_inline(frame))


def _inline(frame: pd.DataFrame) -> Any:
    """Return the data as records, which Altair neither limits in number nor validates slowly."""
    finite = frame.replace([np.inf, -np.inf], np.nan)
    return {"values": finite.astype(object).where(finite.notna(), None).to_dict("records")}


def _time_axis(index: pd.Index) -> tuple[np.ndarray, alt.X]:
    if isinstance(index, pd.PeriodIndex) and index.freqstr[0] in "YAQM":
        start = index.asfreq("M", how="start")
        index = start.year + (start.month - 1) / 12
    if isinstance(index, pd.PeriodIndex):
        index = pd.DatetimeIndex(index.asfreq("us", "start").asi8.view("datetime64[us]"))
    if isinstance(index, pd.DatetimeIndex):
        milliseconds = index.tz_localize(None).as_unit("ms").asi8
        return milliseconds, alt.X("time:T", title=None, scale=alt.Scale(type="utc"))
    numeric = pd.api.types.is_numeric_dtype(index)
    time = index.to_numpy(dtype=float) if numeric else np.arange(1.0, index.size + 1)
    title = None if numeric else "observation"
    axis = alt.Axis(format="d", tickMinStep=1, tickCount=8, labelSeparation=_LABEL_GAP, title=title)
    return time, alt.X("time:Q", axis=axis, scale=alt.Scale(zero=False, nice=False))


def outline(values: np.ndarray, most: int = _MAX_POINTS) -> np.ndarray:
    """Return the positions to draw: all of them, or the extremes of each stretch."""
    positions = np.arange(values.size)
    if values.size <= most:
        return positions
    stretches = np.array_split(positions, most // 2)
    ends = [
        part[pick(np.nan_to_num(values[part]))]
        for part in stretches
        for pick in (np.argmin, np.argmax)
    ]
    return np.unique([0, *ends, values.size - 1])
