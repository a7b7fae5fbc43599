"""The summary workbook of a renewal: a row for each layer, totals by currency, and what needs attention."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pricing_addin import __version__
from pricing_addin.reading.cells import Cell, printable
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.notes import counted

Records = Mapping[str, dict[str, Any]]
"""By workbook name."""

_NO_CURRENCY = "not stated"
_MONEY = "money"  # stands for a format until _format_money chooses it
_OURS = {"Our premium": "ours", "Our reinstatement premium": "our_reinstated", "Our expected loss": "our_loss"}
_RATES = "The burning cost is as listed, and the pure rate is the claims' model's, whatever rate is selected."
_BASIS = (
    "Premiums are at the commercial rate, before brokerage and commissions. Reinstatement premiums, less any bonus, "
    "and losses are the means for a year on each layer's Basis, before any loss participation."
)


def _warnings(record: dict[str, Any]) -> list[str]:
    return [note["message"] for note in record["notes"] if note["level"] == "warning"]


def _expected(layer: dict[str, Any]) -> dict[str, float]:
    """The mean loss, and reinstatement premiums less any bonus. A record of the first release has only the model's."""
    if "quoted_loss" in layer:
        adjustments = layer["adjusted_premium"] - layer["commercial_premium"]
        return {"expected_loss": layer["quoted_loss"], "reinstated": adjustments}
    multiple = layer["expected_loss"] / layer["pure_premium"] - 1 if layer["pure_premium"] else 0.0
    return {"reinstated": layer["commercial_premium"] * multiple}


def _covers(name: str, record: dict[str, Any]) -> list[dict[str, Any]]:
    """Each layer, and any proportional treaty, in the same terms."""
    first = next(filter(None, (layer.get("option") for layer in record["layers"])), None)
    covers = [
        {
            **layer,
            "premium": layer["commercial_premium"],
            **_expected(layer),
            "is_alternative": layer.get("option") not in (None, first),
        }
        for layer in record["layers"]
    ]
    if treaty := record["proportional"]:
        covers.append(
            {**treaty, "name": treaty["type"].capitalize(), "expected_loss": treaty["premium"] * treaty["loss_ratio"]}
        )
    shared = {
        "workbook": printable(name),
        "cedant": record["cedant"] or "",
        "treaty": record["treaty"] or "",
        "currency": record["currency"] or _NO_CURRENCY,
        "warnings": len(_warnings(record)),
    }
    return [
        {
            **cover,
            **shared,
            "ours": cover["premium"] * cover["share"],
            "our_reinstated": cover.get("reinstated", 0.0) * cover["share"],
            "our_loss": cover["expected_loss"] * cover["share"],
        }
        for cover in covers
    ]


def _page(name: str, widths: list[float], subtitle: str, is_whole: bool) -> Page:
    page = Page(name, widths, landscape=True, frozen_rows=4)
    page.title(name, subtitle, "help" if is_whole else "alert")
    return page


def _format_money(page: Page) -> None:
    """Row by row, not column by column, because one workbook may be in millions and the next in units."""
    rows: dict[int, list[int]] = {}
    for (row, column), box in page.boxes.items():
        if box.number_format == _MONEY:
            rows.setdefault(row, []).append(column)
    for row, columns in rows.items():
        look = formats.money(page.boxes[row, column].value for column in columns)
        for column in columns:
            page.boxes[row, column] = replace(page.boxes[row, column], number_format=look)


def summary_pages(records: Records, problems: Mapping[str, str]) -> list[Page]:
    covers = [cover for name in sorted(records) for cover in _covers(name, records[name])]
    state = f"{counted(len(records), 'workbook')} priced by pricing-addin {__version__}."
    state += f" {len(problems):,} more could not be priced and are in no total: see Warnings." if problems else ""
    widths: dict[str, list[float]] = {
        "Renewal": [24, 29, 21, 15, 14, 10, *[12] * 12],
        "Totals": [40, *[14] * 6],
        "Warnings": [32, 13, 130],
    }
    pages = layers, totals, attention = [_page(name, across, state, not problems) for name, across in widths.items()]
    _layers(layers, covers)
    _totals(totals, covers)
    _attention(attention, records, problems)
    return pages


def _layers(page: Page, covers: list[dict[str, Any]]) -> None:
    def column(header: str, name: str, look: formats.Format | None = None) -> Column:
        return Column(header, [cover.get(name) for cover in covers], look or "General", text=look is None)

    def size(cover: dict[str, Any], name: str) -> Cell:
        value = cover.get(name, "n/a")
        return "unlimited" if value is None else f"{value:.1%}" if cover["type"] == "stop loss" else value

    texts = {
        "Workbook": "workbook",
        "Cedant": "cedant",
        "Treaty": "treaty",
        "Layer": "name",
        "Type": "type",
        "Currency": "currency",
    }
    has_selection = any(cover.get("selected_rate") != cover.get("pure_rate") for cover in covers)
    rates = {
        "Burning cost rate": "burning_cost_rate",
        "Pure rate": "pure_rate",
        **({"Selected rate": "selected_rate"} if has_selection else {}),
        "Technical rate": "technical_rate",
        "Commercial rate": "commercial_rate",
    }
    expiring = [
        column("Expiring rate", "expiring_rate", formats.percent),
        column("Change on expiring", "change_on_expiring", formats.signed(formats.PERCENT)),
    ] * any(cover.get("expiring_rate") is not None for cover in covers)
    page.widths += page.widths[-1:] * (len(expiring) + has_selection)
    page.table(
        [
            *(column(header, name) for header, name in texts.items()),
            *(
                Column(name.capitalize(), [size(cover, name) for cover in covers], _MONEY)
                for name in ("limit", "retention")
            ),
            *(column(header, name, formats.percent) for header, name in rates.items()),
            *expiring,
            column("Premium for 100%", "premium", _MONEY),
            column("Our share", "share", formats.PERCENT),
            *(column(header, name, _MONEY) for header, name in _OURS.items()),
            column("Warnings", "warnings", formats.WHOLE),
        ]
    )
    _format_money(page)
    page.line(f"{_RATES} {_BASIS}")


def _by_currency(covers: list[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    """Under each currency's first spelling. A workbook that states none is added to no other."""
    spellings: dict[str, str] = {}
    groups: dict[str, list[dict[str, Any]]] = {}
    for cover in sorted(covers, key=lambda cover: (cover["currency"] == _NO_CURRENCY, cover["currency"].casefold())):
        label = cover["currency"]
        label = (
            f"{label}: {cover['workbook']}" if label == _NO_CURRENCY else spellings.setdefault(label.casefold(), label)
        )
        groups.setdefault(label, []).append(cover)
    return groups


def _totals(page: Page, covers: list[dict[str, Any]]) -> None:
    counted = [cover for cover in covers if not cover.get("is_alternative")]
    groups, sums = _by_currency(counted), {"Premium for 100%": "premium", **_OURS}
    page.table(
        [
            Column("Currency", list(groups)),
            Column(
                "Workbooks", [len({cover["workbook"] for cover in group}) for group in groups.values()], formats.WHOLE
            ),
            Column("Layers", [len(group) for group in groups.values()], formats.WHOLE),
            *(
                Column(header, [sum(cover[name] for cover in group) for group in groups.values()], _MONEY)
                for header, name in sums.items()
            ),
        ]
    )
    _format_money(page)
    page.line(f"{_BASIS} Nothing is converted.")
    if len(counted) < len(covers):
        page.line("Where a workbook has options, only its first counts here.")
    if any(cover["currency"] == _NO_CURRENCY for cover in covers):
        page.line(
            "A workbook that states no currency is added to no other. Set Currency on its Treaty sheet.", "warning"
        )


def _attention(page: Page, records: Records, problems: Mapping[str, str]) -> None:
    rows = [(name, "Not priced", problem) for name, problem in sorted(problems.items())]
    originals: dict[str, str] = {}
    for name in sorted(records):
        if (first := originals.setdefault(records[name]["stamp"], name)) != name:
            rows.append((name, "Warning", f"It is an exact copy of {first}, and the totals count both."))
    rows += [(name, "Warning", message) for name in sorted(records) for message in _warnings(records[name])]
    page.table(
        [
            Column(header, [printable(row[n]) for row in rows], text=True)
            for n, header in enumerate(("Workbook", "Kind", "Message"))
        ]
    )
