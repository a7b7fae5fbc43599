"""The EPI, and each past year's size against the cover year's."""

from collections.abc import Mapping, Sequence

import numpy as np

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.history.index import Index
from pricing_engine.history.on_level import PremiumLevel
from pricing_engine.inputs import YearRecord
from pricing_engine.notes import Gravity, Notes, amount, year_list


def choose_epi(typed: float | None, records: Mapping[int, YearRecord], index: Index, notes: Notes) -> float | None:
    if typed is not None:
        return typed
    premiums = {year: r.premium for year, r in records.items() if r.premium and year <= index.cover_year}
    if not premiums:
        notes.info("There is no EPI, so prices are amounts only. Set EPI to get rates.")
        return None
    year = max(premiums)
    epi = premiums[year] * PremiumLevel(records, index).factor(year)
    if year == index.cover_year:
        notes.info(f"No EPI is set. It is taken as the premium of {year}, {amount(epi)}.")
    else:
        notes.warn(f"No EPI is set. It is taken as the premium of {year}, indexed: {amount(epi)}.")
    return epi


class Exposure:
    """A year's exposure is its as-if premium over the EPI: by contracts, else by premium, else 1."""

    def __init__(
        self, records: Mapping[int, YearRecord], years: Sequence[int], index: Index, epi: float | None, notes: Notes
    ) -> None:
        contracts = {year: r.contracts for year, r in records.items() if r.contracts}
        premiums = {year: r.premium for year, r in records.items() if r.premium}
        no_contracts, no_premium = [y for y in years if y not in contracts], [y for y in years if y not in premiums]
        self.by_year: dict[int, float] | None = None
        level = PremiumLevel(records, index)
        if level.is_own and (no_premium or not no_contracts):
            notes.warn(
                "Exposure does not follow the premium, so Rate change and Premium index do not move it. "
                f"{'Give each year its Premium' if no_contracts else 'Clear Contracts'} to use them."
            )
        if not no_contracts:
            latest = max((year for year in contracts if year <= index.cover_year), default=min(contracts))
            if latest != index.cover_year:
                notes.info(f"Contracts are not given for {index.cover_year}. The count of {latest} stands in.")
            notes.info("Exposure follows the number of contracts.")
            both = max((year for year in years if year in premiums), default=None)
            if epi is not None and both is not None:
                ratio = epi / contracts[latest] / (premiums[both] * level.factor(both) / contracts[both])
                if not 0.75 <= ratio <= 4 / 3:
                    notes.warn(
                        f"The EPI for each contract is {ratio:,.3g} times the indexed premium for each contract "
                        f"of {both}. "
                        "Every rate and as-if loss ratio rests on the EPI: check it, and its unit."
                    )
                elif latest != index.cover_year and abs(ratio - 1) > 0.1:
                    notes.warn(
                        f"The EPI is {ratio:.2f} times what the contracts of {latest} would bring, and all of that is "
                        f"taken as a change of rate, not of exposure. Give Contracts for {index.cover_year}."
                    )
            self.by_year = {year: count / contracts[latest] for year, count in contracts.items()}
        elif not no_premium and epi is not None:
            if contracts:
                notes.warn(f"Contracts are missing for {year_list(no_contracts)}, so exposure follows the premium.")
            level.describe(years, notes)
            self.by_year = {year: premium * level.factor(year) / epi for year, premium in premiums.items()}
        else:
            by_premium = len(no_premium) <= len(no_contracts)
            lacking = no_premium if by_premium else no_contracts
            require(
                len(lacking) == len(years),
                f"{'Premium' if by_premium else 'Contracts'} must be above 0 in every year of the horizon, or blank "
                f"in all, and is not for {year_list(lacking)}. Fill it in, or leave those years out with "
                "First year, Last year or Include."
                if lacking
                else "No premium is as early as the cover year. Set EPI.",
                "years",
            )
            notes.warn(
                "No premiums or contracts are given for the past years, so each is taken to be as large as the "
                "cover year. If the portfolio has grown, the price is too low.",
                "too low",
            )

    def of(self, years: Sequence[int]) -> Floats:
        return np.ones(len(years)) if self.by_year is None else floats([self.by_year[year] for year in years])

    def knows(self, year: int) -> bool:
        return self.by_year is None or year in self.by_year

    def check_scale(self, last_year: int, notes: Notes) -> None:
        size = float(self.of([last_year])[0])
        if not 0.5 <= size <= 2:
            notes.warn(
                f"The cover year is {1 / size:,.3g} times the size of {last_year}, and every price is scaled to "
                "match. Check that the EPI and the premiums are in the same unit and currency.",
                gravity=Gravity.SLIP,
            )
