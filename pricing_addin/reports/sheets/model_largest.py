"""The part of the Model sheet about the year's largest claim."""

import math

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Box, Column, Page, figure
from pricing_engine.annual.largest import LargestClaim, passed_with
from pricing_engine.arrays import floats
from pricing_engine.notes import amount

_PERIODS = (2, 5, 10, 25, 50, 100, 200, 500)


def largest_section(page: Page, priced: Priced) -> None:
    model, layers = priced.fitted.model, priced.fitted.layers
    largest = LargestClaim([(model.frequency, model.severity)])
    page.heading(
        priced.in_money("The year's largest claim"),
        "The amount that it passes once in that many years. Ceded and net are for that one claim, before annual terms. "
        "n/a is below the modelling threshold.",
    )
    columns = [Column("Largest claim", ["Gross", "Ceded to the layers", "Net"][: 3 if layers else 1])]
    amounts = passed_with(model.frequency, model.severity, 1 / floats(_PERIODS))
    look = formats.money(model.losses.tolist())
    for period, gross in zip(_PERIODS, amounts.tolist(), strict=True):
        ceded = sum(float(layer.cost(gross)) for layer in layers)
        parts: list[Cell] = [gross, ceded, gross - ceded] if gross else [None] * 3
        columns.append(Column(f"1 in {period}", parts[: len(columns[0].values)], look))
    page.table(columns)
    top = max((layer.top for layer in layers), default=math.inf)
    if math.isfinite(top):
        chance = float(largest.survival(top))
        often = f"once in {amount(1 / chance)} years" if chance > 1e-9 else "almost never"
        page.put(
            Box("Chance of passing the top"),
            figure(chance, formats.percent, "Model_ChanceAboveProgramme"),
            Box(f"A claim passes the top of the programme, {amount(top)}, {often}.", "label", span=7),
        )
