"""Formulas for rating a layer from a risk profile."""

from typing import Annotated

import numpy as np

from pricing_addin.formulas import amounts
from pricing_addin.formulas.arguments import Amount, Amounts, ExposureError, Limit, Number, Range, Reader, one
from pricing_addin.formulas.declaration import formula
from pricing_addin.formulas.ranges import Block, beside, paired, read_block
from pricing_addin.formulas.results import FormulaError, Rows, Value
from pricing_addin.formulas.slips import check_layer, require_amount
from pricing_addin.reading.cells import UnreadableError, quoted, tidy
from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import PricingError, require
from pricing_engine.exposure import curves, weight
from pricing_engine.exposure.curves import Curve, FactorTable, FirstLossTable, RowError
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.risks import risks_of

_MOST_LOSS_RATIO = 10
_MOST_SHARE = 10


def _named(cell: object) -> Curve:
    if not isinstance(cell, str):
        raise UnreadableError(f'{quoted(cell)} is not a curve. Give its text, such as "swissre(c=3)", or its table.')
    return curves.parse_curve(cell)


def _curve(table: type[FirstLossTable | FactorTable] | None) -> Reader:
    """Where either kind of table may be meant, one that ends at 100% of the loss is of shares."""

    def read(rows: Rows) -> Curve | None:
        if len(rows) == len(rows[0]) == 1:
            curve: Curve | None = one(_named).read(rows)
            return curve
        values = read_block(rows).values
        if values.shape[1] != 2:
            raise UnreadableError(
                "A curve's table has two columns: shares of value and of loss, or limits and factors."
            )
        filled = np.flatnonzero(~np.isnan(values).all(axis=1))
        for row in filled[np.isnan(values[filled]).any(axis=1)][:1].tolist():
            raise UnreadableError(f"Row {row + 1} of the range has one figure of its two. Fill it in.")
        filled = filled[np.argsort(values[filled, 0], kind="stable")]
        points = tuple((x, y) for x, y in values[filled].tolist())
        is_of_shares = points[-1][0] <= _MOST_SHARE and points[-1][1] <= 1 + 1e-9
        if table is None and not is_of_shares and points[-1][1] == 100 and points[-1][0] <= 100 * _MOST_SHARE:
            raise UnreadableError("The table seems to be in percent. Give each share like 25% or 0.25.")
        try:
            return (table or (FirstLossTable if is_of_shares else FactorTable))(points)
        except RowError as error:
            raise FormulaError("#NUM!", f"Row {filled[error.row] + 1} of the range: {error}") from None

    return Reader(read)


def _deductibles(rows: Rows) -> Block | None:
    return None if all(tidy(cell) is None for row in rows for cell in row) else read_block(rows)


PropertyCurve = Annotated[Curve, _curve(FirstLossTable)]
CasualtyCurve = Annotated[Curve, _curve(FactorTable)]
AnyCurve = Annotated[Curve, _curve(None)]
Deductibles = Annotated[Block | None, Reader(_deductibles)]


@formula
def exposure_curve(curve: PropertyCurve, share: Range) -> Value:
    """The share of a risk's expected loss that lies below this share of its value.

    Swiss Re's curves run from c = 1.5 for homes to 4 for industry, and 5 is near Lloyd's. A table is linear between
    its rows. It must rise, be concave and end at 100% of the loss, and may run past 100% of the value.

    Args:
        curve: "swissre(c=3)", "mbbefd(b=3.7, g=30)", or two columns: shares of value and shares of loss.
        share: A share of the risk's value, such as 0.25, or a range of them.

    Example:
        EXPOSURE_CURVE("swissre(c=3)", 0.25) -> 0.60018
    """
    require(curve.is_property, "That is a liability curve, which is of amounts and not of shares. Use LIMIT_FACTOR.")
    require(share.numbers.min() >= 0, "A share of the value cannot be negative. Correct it.")
    return share.like(curve.level(share.numbers))


@formula
def limit_factor(curve: CasualtyCurve, limit: Limit, base_limit: Amount) -> float:
    """The increased limit factor: the expected loss under one policy limit over that under a base limit.

    A table is linear between its rows, and is never extrapolated.

    Args:
        curve: "riebesell(z=0.2)", a law such as "lognormal(mu=7, sigma=2.4)", or two columns: limits and factors.
        limit: The policy limit.
        base_limit: The limit whose factor is 1.

    Example:
        LIMIT_FACTOR("riebesell(z=0.2)", 4000000, 1000000) -> 1.44
    """
    return curves.limit_factor(curve, limit, base_limit)


@formula
def exposure_loss(
    sums_insured: Amounts,
    premiums: Amounts,
    loss_ratios: Range,
    curve: AnyCurve,
    limit: Limit,
    retention: Amount,
    deductibles: Deductibles = None,
) -> float:
    """A layer's expected yearly loss from a risk profile, before any annual terms.

    Every risk of a row has the row's sum insured. The Profile sheet also spreads a band between its bounds.

    Args:
        sums_insured: Each band's average sum insured, or each policy's own. With a liability curve, the policy limits.
        premiums: The premium of each.
        loss_ratios: One expected loss ratio for all, or one for each.
        curve: Any curve that EXPOSURE_CURVE or LIMIT_FACTOR takes.
        deductibles: One original deductible for all, or one for each.

    Example:
        EXPOSURE_LOSS({2000; 8000}, {300; 100}, 0.6, "swissre(c=3)", 3000, 1000) -> 59.799
    """
    if sums_insured.numbers.size != premiums.numbers.size:
        paired(premiums, sums_insured, "premiums and sums_insured")
    sizes, paid = paired(sums_insured, premiums, "sums_insured and premiums")
    if sizes.size > 2 and np.isclose(paid[-1], paid[:-1].sum()) and np.isclose(sizes[-1], sizes[:-1].sum()):
        raise FormulaError("#VALUE!", "The last row is the sum of the others, so it looks like a total. Leave it out.")
    amounts.refuse_other_columns(sums_insured)
    amounts.refuse_totals(premiums, 3)

    def for_each(block: Block, name: str, may_be_blank: bool) -> Floats:
        if block.values.size == 1:
            return floats(np.full(sizes.size, block.numbers[0]))
        names = f"sums_insured and {name}"
        return beside(sums_insured, block, names) if may_be_blank else paired(sums_insured, block, names)[1]

    ratios = for_each(loss_ratios, "loss_ratios", False)
    kept = np.zeros(sizes.size) if deductibles is None else for_each(deductibles, "deductibles", True)
    require(min(paid.min(), kept.min()) >= 0, "A premium or a deductible is negative. Correct it.")
    under_one = (kept > 0) & (kept < 1)
    for deductible, size in zip(kept[under_one].tolist(), sizes[under_one], strict=True):
        require_amount("A deductible", deductible, float(size), share=1e-4)
    require(
        0 <= ratios.min() <= ratios.max() <= _MOST_LOSS_RATIO,
        "A loss ratio is not from 0% to 1000%. For 65% give 65% or 0.65.",
    )
    layer, rows = check_layer(Layer(limit, retention), sizes), np.flatnonzero(paid * ratios > 0)
    if not rows.size:
        return 0.0
    try:
        risks = risks_of(Profile.on_one_curve(curve, paid[rows], ratios[rows], sizes[rows], deductibles=kept[rows]))
    except RowError as error:
        raise PricingError(f"Row {rows[error.row] + 1} of the profile: {error}") from None
    return float(np.sort(risks.costs(layer.retention, layer.top)).sum())


@formula
def experience_weight(expected_claims: Number, error: ExposureError = weight.DEFAULT_ERROR) -> float:
    """The weight of a layer's own claims against its exposure rate: m / (m + 1 / error^2).

    Args:
        expected_claims: m, the claims above the retention that the profile expects over the whole history.
        error: The exposure rate's coefficient of variation. Left out, 50%; "none" for 0.

    Example:
        EXPERIENCE_WEIGHT(12, 0.5) -> 0.75
    """
    return weight.experience_weight(expected_claims, error)
