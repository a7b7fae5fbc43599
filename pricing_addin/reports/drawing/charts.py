"""What a chart shows, apart from how it is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats

NAVY, BLUE, ORANGE, TEAL, GREY, PALE = "#1F3A5F", "#6C93C0", "#C8641E", "#2A8C82", "#7A8490", "#A9BED6"
MARK = "#B3261E"


@dataclass(frozen=True)
class Axis:
    title: str
    log: bool = False
    number_format: str | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Series:
    """In a chart with categories, `x` is left out."""

    name: str
    y: ArrayLike
    x: ArrayLike | None = None
    look: Literal["line", "dashed", "points", "level", "bars", "gap", "whisker"] = "line"
    colour: str = NAVY
    in_legend: bool = True


@dataclass(frozen=True)
class Chart:
    """A scatter chart, or with `categories` a column chart. `mark` draws a named vertical line.

    With `rows`, it stands beside that many rows of cells and fills the rest of the page's width.
    """

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    categories: Sequence[str] | None = None
    mark: tuple[str, float] | None = None
    caption: str = ""
    stacked: bool = False
    rows: int = 0


def box_plot(title: str, x: Axis, y: Axis, boxes: Mapping[str, Floats], caption: str) -> Chart:
    """Each box is its low end, quartiles and high end, then its mean. They are drawn as stacked columns."""
    table = floats(list(boxes.values()))
    low, lower, middle, upper, high, mean = table.T
    series = [
        Series("Low end", low, look="gap", in_legend=False),
        Series("Lower whisker", lower - low, look="whisker", in_legend=False),
        Series("25% to median", middle - lower, look="bars", colour=PALE),
        Series("Median to 75%", upper - middle, look="bars", colour=BLUE),
        Series("Upper whisker", high - upper, look="whisker", in_legend=False),
        Series("Mean", mean, look="points", colour=ORANGE),
    ]
    return Chart(
        title, x, replace(y, high=float(table.max()) or None), series, list(boxes), caption=caption, stacked=True
    )
