"""Formulas for claims that take years to be reported and paid."""

from typing import Annotated, get_args

import numpy as np

from pricing_addin.formulas.arguments import Amount, Item, Limit, OptionalNumber, Range, Reader, choice
from pricing_addin.formulas.declaration import formula
from pricing_addin.formulas.ranges import Block, paired, read_block
from pricing_addin.formulas.results import FormulaError, Rows, Value
from pricing_addin.reading.cells import UnreadableError, key, quoted
from pricing_engine.arrays import Floats
from pricing_engine.contracts.index_clause import ClauseBasis, ClauseKind, clause_factor, indexed
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.history import triangles

_ITEMS = ("reserve", "factors", "shares", "ultimates")
_RATIOS = (0.2, 20)


def _counts_up(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(values.size > 2 and steps[0] in (1, 3, 6, 12) and (steps == steps[0]).all())


def _triangle(rows: Rows) -> Floats:
    """Without blank rows and columns. Zeros that fill the corner below the latest diagonal are blanks too."""
    values = read_block(rows).values
    values = values[~np.isnan(values).all(axis=1)][:, ~np.isnan(values).all(axis=0)]
    years, ages = values[~np.isnan(values[:, 0]), 0], values[0, ~np.isnan(values[0])]
    has_years = _counts_up(years) and 1900 < years[0] < 2200 and years[1] - years[0] == 1
    if has_years or (
        _counts_up(ages)
        and ages.size > 3
        and ages[0] in (0, ages[1] - ages[0])
        and values[1:].max(initial=0, where=~np.isnan(values[1:])) > 10 * ages[-1]
    ):
        raise UnreadableError("The range seems to hold the years or the ages too. Select the amounts alone.")
    if min(values.shape) < 2:
        raise UnreadableError("A triangle has a row for each year and a column for each age. Select it whole.")
    return values


def _cumulative(rows: Rows) -> Floats:
    values = _triangle(rows)
    corner = np.add.outer(np.arange(len(values)), np.arange(values.shape[1])) >= max(values.shape)
    values = np.where(corner & (not np.nan_to_num(values[corner]).any()), np.nan, values)
    known = ~np.isnan(values)
    for row in np.flatnonzero((known[:, 1:] & ~known[:, :-1]).any(axis=1) | ~known[:, 0])[:1].tolist():
        raise UnreadableError(
            f"Row {row + 1} of the triangle has a gap. Type 0 for nothing, and start each year at left."
        )
    before, after = triangles.steps(values)
    require(np.nanmin(values) >= 0, "A cumulative amount is below 0. Give each year's total to date at each age.")
    require(
        not before.sum() > 0 or after[-1] >= before[-1] / 2 or 2 * np.sum(after < 0.8 * before) <= after.size,
        "The amounts mostly fall with age, as each period's own do. Give each year's total to date at each age.",
    )
    return values


Triangle = Annotated[Floats, Reader(_cumulative)]
Steps = Annotated[Floats, Reader(_triangle)]


def _exposures(block: Block, triangle: Floats) -> Floats:
    exposures = block.numbers
    if exposures.size != len(triangle):
        raise FormulaError(
            "#VALUE!", f"There are {exposures.size} exposures for {len(triangle)} years. Give one for each."
        )
    require(exposures.min() > 0, "An exposure is 0 or less. Give each year's premium, or another measure of its size.")
    return exposures


@formula
def chain_ladder(triangle: Triangle, item: Item = None) -> Value:
    """The chain ladder of a cumulative triangle, weighted by volume and with no tail.

    Args:
        triangle: Amounts to date, with a row for each year and a column for each age. Leave out their headings.
        item: reserve (the default); factors from each age to the next, or shares of the last age, across; or each
            year's ultimates, down.

    Example:
        CHAIN_LADDER({100, 150, 165; 120, 180, ""; 200, "", ""}) -> 148
    """
    name = key(item or "reserve")
    if name not in _ITEMS:
        raise FormulaError("#VALUE!", f"item: {quoted(item)} is not a choice here. Use {', '.join(_ITEMS)}.")
    if name in ("factors", "shares"):
        return [(triangles.factors if name == "factors" else triangles.shares)(triangle).tolist()]
    ultimates = triangles.ultimates(triangle)
    return (
        ultimates[:, None].tolist() if name == "ultimates" else float((ultimates - triangles.latest(triangle)[0]).sum())
    )


@formula
def cape_cod(triangle: Triangle, exposures: Range) -> float:
    """The final cost of a unit of exposure: the latest amounts, over each exposure times its chain ladder share.

    Args:
        triangle: Amounts to date, with a row for each year and a column for each age. Leave out their headings.
        exposures: Each year's premium or other size, in the triangle's order.

    Example:
        CAPE_COD({100, 200; 150, ""}, {1000; 1500}) -> 0.2
    """
    return triangles.cape_cod(triangle, _exposures(exposures, triangle))


@formula
def schnieper(new_claims: Steps, decreases: Range, exposures: Range) -> float:
    """The final cost of a unit of exposure to a layer, with new claims apart from the change in known ones.

    Args:
        new_claims: At each age, the cost of the claims that are new to the layer; a row for each year.
        decreases: The fall at each age in the cost of those already in it, negative for a rise. The first age, where
            there is none, may be left out.
        exposures: Each year's premium or other size, in the triangle's order.

    Example:
        SCHNIEPER({100, 60; 150, ""}, {0, 20; 0, ""}, {1000; 1500}) -> 0.14
    """
    years, ages = new_claims.shape
    corner = np.add.outer(np.arange(years), np.arange(ages)) >= max(years, ages)
    new = np.where(corner & (not np.nan_to_num(new_claims[corner]).any()), np.nan, new_claims)
    given = decreases.values[decreases.header is not None :]
    given = np.column_stack([np.zeros((len(given), max(ages - given.shape[1], 0))), given])
    falls = np.vstack([given, np.full((1, given.shape[1]), np.nan)])[:years, :ages]
    known, is_whole = ~np.isnan(new), falls.shape == new.shape and decreases.values.shape[1] >= ages - 1
    if (
        not is_whole
        or np.nansum(np.abs(given)) > np.nansum(np.abs(falls[known])) * (1 + 1e-9)
        or np.nan_to_num(falls[:, 0]).any()
    ):
        raise FormulaError(
            "#VALUE!", "new_claims and decreases do not line up. Select the same years and ages of each."
        )
    require(not (known[:, 1:] & ~known[:, :-1]).any(), "A row of new_claims has a gap. Type 0 where none came.")
    require(np.nanmin(new) >= 0, "A new claim is below 0. Put any fall under decreases.")
    return triangles.schnieper(new, falls, _exposures(exposures, new))


@formula
def index_clause(
    payments: Range,
    index_ratios: Range,
    limit: Limit,
    retention: Amount,
    kind: Annotated[ClauseKind, choice(*get_args(ClauseKind))] = "full",
    margin: OptionalNumber = None,
    basis: Annotated[ClauseBasis, choice(*get_args(ClauseBasis))] = "european",
) -> float:
    """One claim's recovery from a layer whose limit and retention follow an index.

    Args:
        payments: The claim's payments, from the first to the last.
        index_ratios: The index at each payment over the index at inception, such as 1.2.
        kind: full (the default); franchise, which is full once the index passes the margin; or severe, which counts
            only the rise beyond it.
        margin: Of a franchise or severe clause, such as 10%. Left out: 0. A full clause has none.
        basis: european (the default), where each payment has its own index; or london, where all have the last.

    Example:
        INDEX_CLAUSE({1100000; 3600000}, {1.1; 1.2}, 3000000, 2000000) -> 2350000
    """
    amounts, ratios = paired(payments, index_ratios, "payments and index_ratios")
    require(amounts.min() >= 0, "A payment is below 0. Take each recovery off the payment that it concerns.")
    require(
        _RATIOS[0] <= ratios.min() and ratios.max() <= _RATIOS[1],
        "An index ratio is far from 1. Divide the index at each payment by the index at inception, as in 1.2.",
    )
    require(0 <= (margin or 0) < 1, "The margin is not from 0% to under 100%. For 10% type 10% or 0.1.")
    factor = clause_factor(amounts, ratios, kind, margin or 0.0, basis) if amounts.any() else 1.0
    return float(indexed(Layer(limit, retention), factor).cost(amounts.sum()))
