"""A year loss table in the Open Results Data period-loss layout, turned into years to price."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.schema import CLAIMS, MAX_SIMULATED_YEARS, PERIOD_LOSSES
from pricing_addin.reading.sheets.sources import Reader
from pricing_addin.reading.tables.contents import NUMBERS, figures, sample
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reading.tables.layout import layouts
from pricing_addin.reading.tables.table import Table
from pricing_engine.annual.years import YearTable
from pricing_engine.arrays import Flags, Floats, Ints, floats
from pricing_engine.contracts.occurrences import EVENT_TYPES, Losses, number_events
from pricing_engine.inputs import LayerInput
from pricing_engine.notes import Gravity, Notes, amount, counted

BY_RISK, BY_EVENT, YEAR_TOTAL = 1, 2, 3  # the LossBasis of a row, where an export holds more than one
_KEPT_ROWS = 100_000  # the most that are copied into a priced workbook


@dataclass(frozen=True)
class PeriodLosses:
    """`groups` has the amounts of the table's rows, by what was done with them. `bases` is its LossBasis values."""

    years: YearTable
    table: Table
    groups: dict[str, Floats]
    bases: frozenset[int]

    def check_layers(self, table: Table, layers: Sequence[LayerInput], notes: Notes) -> None:
        """Claims must not stand in for events, nor events for claims."""
        risks, problems = self.years.risks, []
        for row, layer in enumerate(layers):
            needed, what = (BY_EVENT, "events") if layer.type in EVENT_TYPES else (BY_RISK, "single claims")
            if self.bases and needed not in self.bases and layer.type != "stop loss":
                problems.append(
                    f"{table.place(row, 'type', 'limit')}: the layer is {layer.type}, and the year loss table holds "
                    f"no {what}. Export it from a run that has such a layer."
                )
            elif not self.bases and layer.type == "per risk" and risks.events.amounts.size < risks.amounts.size:
                notes.warn(
                    f"{layer.name}: each row of the table is one loss to it, and some events have several rows. To "
                    "add those together, set Type to per event."
                )
        refuse_all(problems)


def is_period_losses(reader: Reader, grid: Grid) -> bool:
    """By the standard's own headers, or because its periods are not calendar years."""
    if has_header(grid, "Period") and any(has_header(grid, name) for name in ("PeriodWeight", "EventId", "SampleId")):
        return True
    for layout in layouts(grid, CLAIMS, {}):
        at = {key(header): column for column, header in layout.headers.items()}
        column = at.get("period", at.get("year"))
        if column is not None and layout.holds[column] in NUMBERS and "date" not in layout.found:
            periods = figures(grid, sample(layout.rows), column)
            is_no_year = any(0 < period < 10 or 100 <= period < 1900 for period in periods)
            return ("periods" in reader.typed.values and min(periods) < 1900) or (
                is_no_year and (layout.holds.get(at.get("eventid", -1)) in NUMBERS or column == at.get("period"))
            )
    return False


def read_period_losses(reader: Reader, grid: Grid) -> PeriodLosses:
    rows = _Rows(reader, grid)
    summary, drawn = rows.summaries(), np.where(rows.estimates(), rows.samples(), -1)
    used, periods = summary & (drawn >= 0), rows.periods()
    count = periods * (int(drawn.max()) + 1)
    if count > MAX_SIMULATED_YEARS:
        raise InputError(
            f"{grid.name}: {count:,} years is over the limit of {MAX_SIMULATED_YEARS:,}. Choose one Sample."
        )
    year, loss = drawn * periods + rows.columns["period"].astype(np.int64) - 1, rows.columns["loss"]
    basis = rows.columns.get("loss_basis")

    def losses(wanted: int) -> Losses:
        chosen = np.flatnonzero(used if basis is None or wanted not in basis else used & (basis == wanted))
        ids = rows.columns.get("event_id")
        chosen = chosen[np.lexsort((loss[chosen], *([] if ids is None else [ids[chosen]]), year[chosen]))]
        names = np.arange(chosen.size) if ids is None else ids[chosen].astype(np.int64)
        for part in ("month", "day"):  # one event of a catalogue can occur twice in a year
            names = 32 * names + rows.columns[part][chosen].astype(np.int64) if part in rows.columns else names
        return Losses(year[chosen], loss[chosen], number_events(year[chosen], names))

    bases = frozenset(() if basis is None else np.unique(basis).astype(np.int64).tolist())
    if not bases <= {BY_RISK, BY_EVENT, YEAR_TOTAL}:
        raise InputError(f"{grid.name}: LossBasis must be 1, 2 or 3. Correct it, or remove the column.")
    totals = losses(YEAR_TOTAL).by_year(count)
    used_by_layers = used if basis is None else used & (basis != YEAR_TOTAL)
    groups = {
        "Used": loss[used],
        "Left out: another summary": loss[~summary],
        "Left out: another sample": loss[summary & ~used],
    }
    used = used_by_layers
    risks = losses(BY_RISK)
    years = YearTable(count, risks, risks if basis is None else losses(BY_EVENT), totals)
    reader.notes.info(
        f"The year loss table has {counted(count, 'year')}, {count - np.count_nonzero(totals):,} of them without "
        "a loss, and an "
        f"average annual loss of {amount(float(totals.mean()))}. It is priced as it stands, with no index. Each "
        "row is one "
        "loss to a per-risk layer."
    )
    return PeriodLosses(years, rows.kept(), groups, bases)


class _Rows:
    def __init__(self, reader: Reader, grid: Grid) -> None:
        self.reader, self.grid, self.typed = reader, grid, reader.typed.values
        if grid.numbers is None:
            if not has_header(grid, "Period"):
                reader.context.chosen = {"period": "Year", **reader.context.chosen}
            table = reader.table(PERIOD_LOSSES, grid) or Table(PERIOD_LOSSES, {})
            self.columns = {name: floats(v) for name, v in table.columns.items() if any(x is not None for x in v)}
            self.lines: Ints = np.array(table.rows, dtype=np.int64)
            self.positions = table.positions
        else:
            headers = [key(cell) for cell in grid.rows[0]]
            self.positions = {f.id: headers.index(key(f.name)) for f in PERIOD_LOSSES.fields if key(f.name) in headers}
            self.columns = {name: grid.numbers[:, position] for name, position in self.positions.items()}
            self.lines = np.arange(1, len(grid.numbers) + 1)
        if "loss" not in self.columns and "mean_loss" in self.columns:
            self.columns["loss"], self.positions["loss"] = self.columns["mean_loss"], self.positions["mean_loss"]
        self.columns.pop("mean_loss", None)
        if not {"period", "loss"} <= self.columns.keys():
            raise InputError(f"{grid.name}: a year loss table needs rows with a Period and a Loss. Add them.")
        for name, values in self.columns.items():
            self._check(name, np.abs(values) < 1e30, "is blank or not a number. Fill it in")
            if name not in ("loss", "period_weight", "quantile"):
                self._check(
                    name, (values == values.round()) & (np.abs(values) < 2**53), "is not a whole number. Correct it"
                )
        self._check("loss", self.columns["loss"] >= 0, "is negative. Correct it")
        self._check("period", self.columns["period"] >= 1, "is under 1. Number the periods from 1")

    def _check(self, name: str, sound: Flags, problem: str) -> None:
        if not sound.all():
            place = self.grid.place(int(self.lines[np.argmin(sound)]), self.positions[name])
            raise InputError(f"{place}: the {name.replace('_', ' ')} {problem}.")

    def _choice(self, name: str, default: int | str, words: str) -> tuple[Floats, int | str]:
        """A column of ids, and the id chosen for it or "all"."""
        ids = self.columns.get(f"{name}_id", np.ones(self.lines.size))
        present, chosen = np.unique(ids).astype(np.int64).tolist(), self.typed.get(name, default)
        listed = ", ".join(map(str, present[:10])) + "..." * (len(present) > 10)
        if chosen != "all" and chosen not in present:
            raise InputError(
                f"{self.reader.setting_place(name)}: the table has no {name} {chosen}. Use one of {listed}."
            )
        if len(present) > 1 and name not in self.typed and "loss_basis" not in self.columns:
            self.reader.notes.warn(
                f"The table has {name} ids {listed}. {words} Set {name.capitalize()} to choose.",
                "too low" if name == "summary" and chosen != "all" else "either way",
            )
        return ids, chosen

    def summaries(self) -> Flags:
        first = int(self.columns["summary_id"].min()) if "summary_id" in self.columns else 1
        ids, chosen = self._choice(
            "summary", "all" if "loss_basis" in self.columns else first, f"Only summary {first} is priced."
        )
        if chosen != "all" and "loss_basis" in self.columns:
            raise InputError(
                f"{self.reader.setting_place('summary')}: a table with a LossBasis is priced whole, each cover on its "
                "own rows. Clear Summary."
            )
        return np.full(ids.size, True) if chosen == "all" else np.asarray(ids == chosen)

    def estimates(self) -> Flags:
        """The rows of one estimate, where a table of moments or quantiles gives several of each loss."""
        quantiles = ", ".join(f"{one:g}" for one in np.unique(self.columns.get("quantile", ()))[:10])
        if "," in quantiles:
            raise InputError(
                f"{self.grid.name}: the column Quantile gives each event's loss at several quantiles ({quantiles}), "
                "which are not losses to add up. Give the model's table of samples or of moments, or keep only the "
                "rows of one Quantile."
            )
        types = self.columns.get("sample_type", np.ones(self.lines.size))
        if quantiles or "sample_type" in self.columns:
            what = f"its {quantiles} Quantile" if quantiles else f"its mean, of SampleType {types.min():g} alone"
            self.reader.notes.warn(
                f"{self.grid.name}: each event is priced at {what}. That leaves out the spread of its loss, on which "
                "a high layer depends. Give the model's table of samples if you can.",
                "either way" if quantiles else "too low",
            )
        return np.asarray(types == types.min())

    def samples(self) -> Ints:
        """Each row's set of years, from 0, or -1 if it is left out. Ids below 1 are statistics, -1 being the mean."""
        drawn = "sample_id" not in self.columns or self.columns["sample_id"].max() > 0
        words = "Those from 1 up are priced, each as a set of years." if drawn else "The mean, -1, is priced."
        ids, chosen = self._choice("sample", "all" if drawn else -1, words)
        if chosen == "all" and not drawn:
            raise InputError(
                f"{self.reader.setting_place('sample')}: the table has no sample from 1 up. Use -1, the mean."
            )
        if isinstance(chosen, int) and chosen < -1:
            self.reader.notes.warn(
                f"Sample {chosen} holds a statistic, not a loss, and is priced as if it were one.", gravity=Gravity.SLIP
            )
        if chosen != "all":
            return np.where(ids == chosen, 0, -1)
        present = np.unique(ids[ids > 0])
        if present[-1] > present.size:
            self.reader.notes.warn(
                f"Some samples from 1 to {present[-1]:.0f} have no row. They are taken as filtered out, not as free "
                f"of loss, which leaves {counted(present.size, 'sample')}.",
                "too high",
            )
        return np.where(ids > 0, np.searchsorted(present, ids), -1)

    def periods(self) -> int:
        """Years without a loss have no row, so their number comes from the weight."""
        weights, count = self.columns.get("period_weight"), self.typed.get("periods")
        if weights is not None:
            same = (np.abs(weights - weights[0]) <= 1e-9 * weights[0]) & (weights >= 0)
            self._check(
                "period_weight",
                same,
                "differs from the first, and only equally likely years can be priced. Resample the table",
            )
        if count is None:
            if weights is None or not 1e-9 < weights[0] <= 1:
                raise InputError(
                    f"{self.grid.name}: no PeriodWeight says how many years had no loss. Set Periods to the "
                    "number of years."
                )
            count = self._periods_from(float(weights[0]))
        elif weights is not None and abs(weights[0] - 1 / count) > 5.1e-7:
            raise InputError(
                f"{self.reader.setting_place('periods')}: PeriodWeight is {weights[0]:g}, not 1 / {count:,}. "
                "Correct Periods, or clear it."
            )
        self._check(
            "period",
            self.columns["period"] <= count,
            f"is beyond the table's {count:,} years. Set Periods, or correct the weight",
        )
        return int(count)

    def _periods_from(self, weight: float) -> int:
        if math.isclose(1 / weight, round(1 / weight), rel_tol=1e-9):
            return round(1 / weight)
        # Weights are usually written to six decimals, so the roundest number that gives this one is taken.
        rounder = (round(1 / weight, -digits) for digits in range(8, -1, -1))
        count = int(next((n for n in rounder if n and abs(1 / n - weight) <= 5.01e-7), round(1 / weight)))
        self.reader.notes.warn(
            f"PeriodWeight is rounded to {weight:g}. It is taken to mean {count:,} years: set Periods if that is wrong."
        )
        return count

    def kept(self) -> Table:
        if self.lines.size <= _KEPT_ROWS:
            return Table(PERIOD_LOSSES, {name: values.tolist() for name, values in self.columns.items()}, self.grid)
        self.reader.notes.info(
            f"With over {_KEPT_ROWS:,} rows, the table is not copied into a priced workbook. Keep "
            f"{self.grid.name} with it."
        )
        return Table(PERIOD_LOSSES, {}, self.grid)
