"""How each role of a box looks, and the room that its type takes."""

from functools import cache
from typing import Any

from pricing_addin.reports.drawing.charts import NAVY, ORANGE
from pricing_addin.reports.drawing.page import Box

LINE, LINE_PIXELS = 16.5, 22  # a row, in points and in pixels
_RULE = {"bottom": 1, "bottom_color": "#DDE2E8"}
_PARTING = {"right": 1, "right_color": "#5B7394"}
ROLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "subtitle": {"font_size": 12, "font_color": NAVY},
    "help": {"font_color": "#5A6470", "font_size": 10},
    "heading": {"bold": True, "font_size": 12, "font_color": NAVY, "bottom": 2, "bottom_color": NAVY},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "valign": "bottom", **_PARTING},
    "label": {"font_color": "#5A6470", **_RULE},
    "body": _RULE,
    "strong": {"bold": True, "bg_color": "#EAF0F7", **_RULE},
    "key": {"bold": True, "font_color": NAVY, "bg_color": "#CFDFF2", **_RULE},
    "total": {"bold": True, "top": 1},
    "input": {"font_color": "#0B3CC1", "bg_color": "#FFFBEA", "border": 1, "border_color": "#E4DDBF"},
    "warning": {"bg_color": "#FDF1E7", "left": 5, "left_color": ORANGE, "bottom": 1, "bottom_color": "#FFFFFF"},
    "alert": {"bold": True, "font_color": "#B3261E"},
    "signature": {"font_color": "#5A6470", "bottom": 1, "valign": "bottom"},
    "plain": {},
}
FLUSH = ("title", "subtitle", "heading", "help", "alert")  # the roles with no indent


@cache
def type_size(role: str) -> float:
    """Against the body's type."""
    look = ROLES[role]
    return float(look.get("font_size", 11)) / 11 * (1.03 if look.get("bold") else 1)


def indent_of(box: Box) -> float:
    return 1.3 * (box.align == "left" and box.role not in FLUSH)
