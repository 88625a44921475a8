"""The four kinds of chart, as Vega-Lite specifications.

They hold no figure and no name. static/charts.js gives each its `points`, one for each row and series, and sets its
parameters, so that a user's text never becomes part of an expression.
"""

from typing import Any

import altair as alt

# Okabe and Ito's palette, which people with any common colour blindness can tell apart. Shapes and dashes repeat it.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9"]
_BAR_COLOURS = ["#56B4E9", "#BBBBBB"]
# A figure, a rise and a fall.
_WATERFALL_COLOURS = ["#56B4E9", "#D55E00", "#009E73"]
# A circle, a square, a diamond, triangles that point up and down, a cross and a triangle that points right.
_SHAPES = [
    "M1,0A1,1,0,1,1,-1,0A1,1,0,1,1,1,0Z",
    "M-.9,-.9H.9V.9H-.9Z",
    "M0,-1.2L1.2,0L0,1.2L-1.2,0Z",
    "M0,-1.1L1.1,.9H-1.1Z",
    "M0,1.1L1.1,-.9H-1.1Z",
    "M-.4,-1H.4V-.4H1V.4H.4V1H-.4V.4H-1V-.4H-.4Z",
    "M1.1,0L-.9,1.1V-1.1Z",
]
_DASHES = [[1, 0], [7, 3], [2, 2], [9, 3, 2, 3], [4, 4], [12, 3], [1, 4]]
_INK, _FAINT = "#1a1a1a", "#e6e6e6"
_FONT_SIZE, _LINE_HEIGHT = 13, 14

Layers = alt.LayerChart | alt.FacetChart

_PARAMETERS = [
    # The row that the pointer or the keyboard is on.
    alt.param(name="focus", value=-1),
    # Each row's name, as a list of lines.
    alt.param(name="labels", value=[]),
    # The places side by side within a row of bars.
    alt.param(name="places", value=[0]),
    alt.param(name="tick_count", value=5),
]
_SHORT_NUMBER = """abs(datum.value) >= 1e12 ? format(datum.value / 1e12, ',~r') + 'tn'
    : abs(datum.value) >= 1e9 ? format(datum.value / 1e9, '~r') + 'bn'
    : abs(datum.value) >= 1e6 ? format(datum.value / 1e6, '~r') + 'm'
    : format(datum.value, ',~r')"""
_VALUE_AXIS = alt.Axis(title=None, labelExpr=_SHORT_NUMBER, tickCount=alt.ExprRef("tick_count"), domain=False)
_UPRIGHT_AXIS = alt.Axis(title=None, labelExpr=_SHORT_NUMBER, tickCount=5, domain=False)


def charts() -> dict[str, Any]:
    """Each kind's specification, and the look of its series, for the legend that the page sets in wrapping text."""
    return {
        "bars": {"specification": _finish(_bars()), "colours": _BAR_COLOURS},
        "waterfall": {"specification": _finish(_waterfall()), "colours": _WATERFALL_COLOURS},
        "dots": {"specification": _finish(_dots()), "colours": _COLOURS, "shapes": _SHAPES},
        "lines": {"specification": _finish(_lines()), "colours": _COLOURS, "dashes": _DASHES},
    }


def _layer(data_name: str = "points") -> alt.Chart:
    return alt.Chart(alt.NamedData(data_name))


def _by_series(channel: Any, choices: list[Any]) -> Any:
    return channel("look:N", legend=None, scale=alt.Scale(domain=list(range(len(choices))), range=choices))


def _rows() -> alt.Y:
    axis = alt.Axis(
        title=None,
        labelExpr="labels[datum.value]",
        labelOffset=alt.ExprRef(f"(1 - length(labels[datum.value] || [''])) * {_LINE_HEIGHT / 2}"),
        labelLineHeight=_LINE_HEIGHT,
        labelLimit=0,
        labelPadding=8,
        ticks=False,
        domain=False,
    )
    return alt.Y("row:O", sort=None, axis=axis, scale=alt.Scale(paddingInner=0.2, paddingOuter=0.1))


def _across(field: str) -> alt.X:
    return alt.X(f"{field}:Q", axis=_VALUE_AXIS, stack=None)


def _behind_rows() -> list[alt.Chart]:
    """A band behind each row, which darkens in focus; the line of zero; and unseen marks that hold the scale still."""
    shade = alt.when("datum.row === focus").then(alt.value(0.16)).otherwise(alt.value(0.03))
    return [
        _layer("rows").mark_rect(color=_INK).encode(y=_rows(), opacity=shade),
        _layer("bounds").mark_rule().encode(x=_across("value"), opacity=_only_at_zero()),
    ]


def _only_at_zero() -> Any:
    return alt.when("datum.value === 0").then(alt.value(0.6)).otherwise(alt.value(0))


def _bars() -> Layers:
    bars = _layer().encode(y=_rows(), yOffset=alt.YOffset("place:O", scale=alt.Scale(domain=alt.ExprRef("places"))))
    return alt.layer(
        *_behind_rows(),
        bars.mark_bar().encode(x=_across("value"), color=_by_series(alt.Color, _BAR_COLOURS)),
        bars.mark_rule(color=_INK, strokeWidth=1.5).encode(x=_across("low"), x2="high:Q"),
        bars.mark_text(align="left", dx=5, color=_INK, fontSize=12).encode(x=_across("end"), text="text:N"),
    )


def _waterfall() -> Layers:
    bars = _layer().encode(y=_rows())
    return alt.layer(
        *_behind_rows(),
        bars.mark_bar().encode(x=_across("low"), x2="high:Q", color=_by_series(alt.Color, _WATERFALL_COLOURS)),
        bars.mark_text(align="left", dx=5, color=_INK, fontSize=12).encode(x=_across("end"), text="text:N"),
    )


def _dots() -> Layers:
    dots = _layer().mark_point(filled=True, size=70, opacity=0.85)
    return alt.layer(
        *_behind_rows(),
        dots.encode(
            y=_rows(), x=_across("value"), color=_by_series(alt.Color, _COLOURS), shape=_by_series(alt.Shape, _SHAPES)
        ),
    )


def _lines() -> Layers:
    along = alt.X(
        "x:Q",
        scale=alt.Scale(zero=False, nice=False, padding=6),
        axis=alt.Axis(title=None, format="~f", tickMinStep=1, tickCount=alt.ExprRef("tick_count"), grid=False),
    )

    def upward(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", axis=_UPRIGHT_AXIS, stack=None)

    series = _layer().encode(x=along, color=_by_series(alt.Color, _COLOURS), detail="series:N")
    band = series.mark_area(opacity=0.16, invalid="break-paths-filter-domains")
    return alt.layer(
        _layer("bounds").mark_rule().encode(y=upward("value"), opacity=_only_at_zero()),
        _layer("rows").transform_filter("datum.row === focus || datum.is_marked").mark_rule().encode(x=along),
        band.encode(y=upward("low"), y2="high:Q"),
        band.encode(y=upward("inner_low"), y2="inner_high:Q"),
        series.mark_line(invalid="break-paths-filter-domains").encode(
            y=upward("value"), strokeDash=_by_series(alt.StrokeDash, _DASHES)
        ),
        series.transform_filter("datum.has_dot || datum.row === focus")
        .mark_point(filled=True, size=28, opacity=1)
        .encode(y=upward("value")),
    )


def _finish(chart: Layers) -> dict[str, Any]:
    specification: dict[str, Any] = (
        chart.add_params(*_PARAMETERS)
        .properties(autosize=alt.AutoSizeParams(type="fit-x", contains="padding"))
        .configure(font="system-ui, sans-serif", background="transparent", aria=False)
        .configure_view(stroke=None)
        .configure_axis(labelFontSize=_FONT_SIZE, labelColor=_INK, gridColor=_FAINT, tickColor=_FAINT)
        .to_dict()
    )
    return specification
