"""The Policies and Counts tables turned into risk classes and claim counts."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import quoted
from pricing_addin.reading.schema import COUNTS, CROSSED_CLASSES, POLICIES, SheetSpec
from pricing_addin.reading.sheets.sources import Reader, Sources, role_of
from pricing_addin.reading.tables.contents import figures, sample
from pricing_addin.reading.tables.doubts import how_to_choose
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reading.tables.reader import has_table, likeliest, locate_table
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import is_only_a_value
from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import PricingError
from pricing_engine.motor.count_fits import MAX_CLAIMS
from pricing_engine.motor.portfolio import RiskClass, group_policies
from pricing_engine.notes import Gravity, Notes, amount, counted

_LONGEST_USUAL_YEARS = 3
_MOST_USUAL_CLAIMS = 20


@dataclass(frozen=True)
class MotorInputs:
    reader: Reader
    table: Table

    def locate(self, error: PricingError) -> InputError:
        return InputError(f"{self.reader.setting_place(error.about) or self.table.name}: {error}")


def _policies(reader: Reader, spec: SheetSpec) -> Table | None:
    """Rows that each total a tariff cell get one message, and not one for each."""
    if grid := reader.sheet(spec.name):
        layout = likeliest(locate_table(grid, spec, reader.context.chosen)[1], spec)
        if (column := layout.positions.get("claims")) is not None:
            counts = figures(grid, sample(layout.rows), column)
            are_large = len(counts) > 2 and np.median(counts) > _MOST_USUAL_CLAIMS
            if are_large and (len(set(counts)) < len(counts) or max(counts) > MAX_CLAIMS):
                raise InputError(
                    f"{grid.name}: {layout.named(column)} is about {np.median(counts):,.0f} a row, so the rows look "
                    "like tariff cells. Rows must be single policies, since a cell's total hides the spread of "
                    "their costs and counts. Give one row for each policy."
                )
    table = reader.table(spec)
    if table and "cost" not in reader.context.chosen and is_only_a_value(header := table.headers.get("cost", "")):
        reader.notes.warn(
            f"{table.name}: the cost is read from {quoted(header)}. It should be that of claims.", "too high"
        )
    return table


def _filled(table: Table, name: str, notes: Notes) -> Floats:
    values = floats(table.column(name))
    if blank := int(np.isnan(values).sum()):
        notes.warn(
            f"{table.name}: {name.capitalize()} is blank in {counted(blank, 'row')}, and is taken as 0.",
            "too low" if name == "cost" else None,
        )
    return np.nan_to_num(values)


def _exposures(table: Table, notes: Notes) -> Floats:
    """In years. A row's Months stands in for a blank Exposure."""
    if not table.has("exposure") and not table.has("months"):
        notes.warn("There is no Exposure or Months, so each policy counts as one year.", "too low")
        return np.ones(len(table))
    years = floats(table.column("exposure"))
    if (years > 0).any() and (usual := float(np.median(years[years > 0]))) > _LONGEST_USUAL_YEARS:
        notes.warn(
            f"The median Exposure is {usual:g}, and is read as years. If it is in months, head it Months.",
            "too low",
            Gravity.SLIP,
        )
    return np.nan_to_num(np.where(np.isnan(years), floats(table.column("months")) / 12, years))


def read_classes(sources: Sources) -> tuple[MotorInputs, list[RiskClass], RiskClass]:
    """The inputs, the classes, and the whole portfolio."""
    reader = Reader(sources, [POLICIES])
    table, notes = _policies(reader, POLICIES), reader.notes
    if table is None:
        raise InputError("Policies: there is no such sheet. Add a sheet named Policies, with Class and Cost.")
    crossed = [name for name in CROSSED_CLASSES if name == "class" or table.has(name)]
    refuse_all(table.blanks(*crossed))
    names = _one_spelling([" / ".join(parts) for parts in zip(*map(table.column, crossed), strict=True)], notes)
    costs, exposures = _filled(table, "cost", notes), _exposures(table, notes)
    if table.has("claims"):
        claims = _filled(table, "claims", notes)
        if uncounted := np.count_nonzero(costs[claims == 0]):
            notes.warn(
                f"Claims is 0 in {counted(int(uncounted), 'row')} with a cost, so the frequency is too low.", None
            )
    else:
        claims = floats(costs > 0)
        notes.info("There is no Claims column, so a policy with a cost counts as one claim.")
    if (idle := exposures == 0).any():
        notes.warn(
            f"{counted(int(idle.sum()), 'row')} with no exposure, {np.count_nonzero(costs[idle]):,} of them with "
            f"a claim cost ({amount(float(costs[idle].sum()))} in all). Such rows are kept, and their costs count.",
            "too high",
        )
    inputs = MotorInputs(reader, table)
    try:
        return inputs, *group_policies(names, costs, exposures, claims)
    except PricingError as error:
        raise inputs.locate(error) from None


def _one_spelling(names: list[str], notes: Notes) -> list[str]:
    spellings: dict[str, str] = {}
    chosen = {name: spellings.setdefault(" ".join(name.casefold().split()), name) for name in sorted(set(names))}
    if merged := [f'"{name}" as "{spelling}"' for name, spelling in chosen.items() if name != spelling]:
        notes.info(f"Classes that differ only in case or spacing are joined: {', '.join(merged[:5])}.")
    return [chosen[name] for name in names]


def read_counts(sources: Sources) -> tuple[MotorInputs, Floats]:
    """The inputs, and the numbers of policies with 0, 1, 2... claims: from Counts, or else from Policies."""
    by_policy = dataclasses.replace(POLICIES, needs=(("claims",),))
    reader = Reader(sources, [COUNTS, by_policy])
    grid = reader.sheet(COUNTS.name)
    if grid is None or (role_of(grid.name) is None and not has_table(grid, COUNTS, reader.context.chosen)):
        reader = Reader(sources, [by_policy, COUNTS])
    table = reader.table(COUNTS)
    if table is not None and len(table):
        refuse_all(table.blanks("claims", "policies"))
        weights = table.column("policies")
        if (policies := reader.sheet(POLICIES.name)) and policies is not table.grid and has_header(policies, "Claims"):
            reader.notes.info(
                "Counts is filled in, so the claims on Policies are not counted. Clear Counts to use them."
            )
        if len(set(table.column("claims"))) < len(table):
            reader.notes.warn(f"{table.name}: rows with the same number of claims are added together.", None)
    else:
        table, weights = _policies(reader, by_policy), None
        if table is None or not table.has("claims"):
            raise InputError(
                "Counts: there is nothing to fit. Fill in Claims and Policies on Counts, or Claims on Policies."
            )
        if 2 < len(table) == len(set(table.column("claims"))):
            raise InputError(
                f"{table.name}: each row has a different number of claims, so this looks like a table of counts. Head "
                f"its numbers of policies Policies. {how_to_choose('policies=B')}"
            )
        if (table.has("exposure") or table.has("months")) and np.ptp(_exposures(table, reader.notes)) > 0:
            reader.notes.warn(
                "Each policy counts once, whatever its exposure. Unequal exposures add to the counts' variance.", None
            )
    counts = np.bincount(_filled(table, "claims", reader.notes).astype(np.int64), weights)
    if (counts % 1).any():
        reader.notes.warn(
            "Some numbers of policies are not whole. If they are shares, chi-square and AIC are wrong.",
            None,
            Gravity.SLIP,
        )
    if not counts[0]:
        reader.notes.warn(
            "No policy has 0 claims. If those are missing from the table, every fit is wrong.", None, Gravity.SLIP
        )
    return MotorInputs(reader, table), floats(counts)
