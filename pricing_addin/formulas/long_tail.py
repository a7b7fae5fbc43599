"""Formulas for claims that take years to be reported and paid."""

from typing import Annotated, get_args

import numpy as np

from pricing_addin.formulas import amounts
from pricing_addin.formulas.arguments import Amount, Item, Limit, OptionalNumber, Range, Reader, choice
from pricing_addin.formulas.declaration import formula
from pricing_addin.formulas.ranges import Block, paired, read_block
from pricing_addin.formulas.results import FormulaError, Rows, Value
from pricing_addin.formulas.slips import check_layer
from pricing_addin.reading.cells import UnreadableError, key, quoted
from pricing_engine.arrays import Flags, Floats
from pricing_engine.contracts.index_clause import ClauseBasis, ClauseKind, clause_factor, indexed
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.history import triangles

_ITEMS = ("reserve", "factors", "shares", "ultimates")
_RATIOS = (0.5, 20)


def _step(values: Floats) -> float:
    """By which they count up, as years or ages do; else 0."""
    steps = np.diff(values[~np.isnan(values)])
    return float(steps[0]) if steps.size > 1 and steps[0] in (1, 3, 6, 12) and (steps == steps[0]).all() else 0.0


def _are_years(values: Floats) -> bool:
    return _step(values) == 1 and 1900 < float(np.nanmin(values)) < 2200


def _has_ages(values: Floats) -> bool:
    """In the first row. Counts can run 1, 2, 3 too, but are then neither tiny beside the rest nor one row too many."""
    step, known = _step(values[0]), ~np.isnan(values)
    if not step or len(values) < 2 or not 0 <= np.nanmin(values[0]) <= step:
        return False
    is_extra = bool(known[1].all() and not known.all())
    return step == 12 or is_extra or bool(np.nanmax(values[1:]) > 10 * np.nanmax(values[0]))


def _triangle(rows: Rows) -> Floats:
    """Without blank rows and columns. Zeros that fill the corner below the latest diagonal are blanks too."""
    values = read_block(rows).values
    values = values[~np.isnan(values).all(axis=1)][:, ~np.isnan(values).all(axis=0)]
    if _are_years(values[:, 0]) or _are_years(values[0]) or _has_ages(values):
        raise UnreadableError("The range seems to hold the years or the ages too. Select the amounts alone.")
    if min(values.shape) < 2:
        raise UnreadableError("A triangle has a row for each year and a column for each age. Select it whole.")
    if len(values) > 3 and values[-1].any() and np.allclose(values[-1], np.nansum(values[:-1], axis=0), 1e-6, 0):
        raise UnreadableError("The last row is the sum of the others, so it looks like a total. Leave it out.")
    corner = _corner(values)
    values = np.where(corner & (not np.nan_to_num(values[corner]).any()), np.nan, values)
    changes = np.diff(np.sum(~np.isnan(values), axis=1))
    if changes.min() < 0 < changes.max():
        row = int(np.flatnonzero(changes * changes[changes != 0][0] < 0)[0]) + 2
        raise UnreadableError(
            f"Row {row} of the triangle is out of step: each year should have fewer ages than the one before. Type 0 "
            "for nothing, and leave out any totals or factors."
        )
    return values


def _corner(values: Floats) -> Flags:
    return np.asarray(np.add.outer(np.arange(len(values)), np.arange(values.shape[1])) >= max(values.shape))


def _refuse_filled(values: Floats) -> None:
    """Unknown cells that hold 0, or the amount before them, would read as development."""
    corner, moves = _corner(values)[:, 1:], np.diff(values, axis=1) != 0
    is_carried_on = corner.sum() > 2 and not moves[corner].any() and moves[:, 1:].any(axis=0).all()
    ends_in_zeros = 2 * np.count_nonzero((np.nansum(values, axis=1) > 0) & (triangles.latest(values)[0] == 0)) >= max(
        len(values), 3
    )
    if is_carried_on or ends_in_zeros:
        raise UnreadableError("The ages that a year has not reached seem to be filled in. Leave those cells blank.")
    if (
        len(values) > 2
        and not np.isnan(values).any()
        and (np.argmax(values != 0, axis=1) == np.arange(len(values))).all()
    ):
        raise UnreadableError("The columns seem to be valuations. Give a column for each age: start each year at left.")


def _cumulative(rows: Rows) -> Floats:
    values = _triangle(rows)
    known = ~np.isnan(values)
    for row in np.flatnonzero((known[:, 1:] & ~known[:, :-1]).any(axis=1) | ~known[:, 0])[:1].tolist():
        raise UnreadableError(
            f"Row {row + 1} of the triangle has a gap. Type 0 for nothing, and start each year at left."
        )
    _refuse_filled(values)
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
    if amounts.are_years(exposures) and (np.abs(np.diff(exposures)) == 1).all():
        raise FormulaError("#VALUE!", "exposures holds the years. Select each year's premium, or other size.")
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
    sizes, (latest, columns) = _exposures(exposures, triangle), triangles.latest(triangle)
    require(
        2 * latest[triangles.shares(triangle)[columns] == 0].sum() <= latest.sum(),
        "A later column adds up to 0 and the next does not, so the years that hold most of the cost would count for "
        "no exposure. Use SCHNIEPER, or leave out the last ages.",
    )
    return triangles.cape_cod(triangle, sizes)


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
    new, (years, ages) = new_claims, new_claims.shape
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
    paid, ratios = paired(payments, index_ratios, "payments and index_ratios")
    require(paid.min() >= 0, "A payment is below 0. Take each recovery off the payment that it concerns.")
    require(
        _RATIOS[0] <= ratios.min() and ratios.max() <= _RATIOS[1],
        "An index ratio is far from 1. Divide the index at each payment by the index at inception, as in 1.2.",
    )
    require(0 <= (margin or 0) < 1, "The margin is not from 0% to under 100%. For 10% type 10% or 0.1.")
    factor = clause_factor(paid, ratios, kind, margin or 0.0, basis) if paid.any() else 1.0
    return float(indexed(check_layer(Layer(limit, retention), paid), factor).cost(paid.sum()))
