"""Signs that an index is not levels on one base. Years and the formulas go by the same ones."""

import itertools
import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from pricing_engine.notes import Effect, amount, effect_of


@dataclass(frozen=True)
class Slip:
    """One that `is_sure` cannot be levels. One that `is_likely` seldom is, and any other is only worth a look."""

    kind: Literal["yearly factors", "factors to the cover year", "step"]
    year: int
    sign: str
    is_sure: bool
    is_likely: bool = False
    effect: Effect = "too low"


def level_slips(levels: Mapping[int, float]) -> Iterator[Slip]:
    """`levels` are above 0, and in rising order of year."""
    steps = {
        year: (level / before) ** (1 / (year - last)) - 1
        for (last, before), (year, level) in itertools.pairwise(levels.items())
    }
    if not steps:
        return
    odd = list(_odd_steps(levels, steps))
    slip = _yearly_factors(min(levels), list(levels.values()), list(steps.values()))
    if slip and (slip.is_sure or not any(one.is_likely for one in odd)):
        yield slip
    elif sum(step < -0.005 for step in steps.values()) >= max(3, len(steps) / 2):
        is_sure = levels[max(levels)] == 1 and statistics.fmean(steps.values()) < -0.01
        sign = "the index often falls, as factors to the cover year do."
        yield Slip("factors to the cover year", min(levels), sign, is_sure)
    else:
        yield from odd


def _odd_steps(levels: Mapping[int, float], steps: Mapping[int, float]) -> Iterator[Slip]:
    for (before, level), (year, step) in zip(itertools.pairwise(levels.values()), steps.items(), strict=True):
        others = [other for when, other in steps.items() if when != year] or [0.0]
        usual = statistics.median(others)
        is_new_base = any(0.995 <= level / base <= 1.01 + 2 * max(usual, 0.03) for base in (1, 100, 1000))
        if step < (-0.02 if is_new_base and usual > 0 else -0.07) or step > 0.25 + 2 * max(usual, 0):
            sign = (
                f"the index {'falls' if step < 0 else 'rises'} from {amount(before)} to {amount(level)} in {year}, "
                f"where other years move by about {usual:.1%}. It looks {'rebased' if is_new_base else 'mistyped'}."
            )
            is_sure = is_new_base and step < -0.1 and usual > 0
            is_likely = level in (1, 100, 1000) and step < -0.04 and min(others) > 0
            yield Slip("step", year, sign, is_sure, is_likely, effect_of(step, usual))


def _yearly_factors(first: int, values: Sequence[float], steps: Sequence[float]) -> Slip | None:
    """Yearly factors, such as 1.04 or 104, hover over their base. Levels climb away from it."""
    base = 1 if max(values) < 2 else 100
    as_factors, as_levels = statistics.fmean(values[1:]) / base - 1, statistics.fmean(steps)
    if not (0.9 < min(values) / base <= max(values) / base < 1.35 and as_factors > 0.01 and len(steps) > 1):
        return None
    stalls = sum(step <= 0 for step in steps)
    is_one_fall = stalls == 1 and min(steps) < -0.1  # which is a change of base
    if is_one_fall or not (-0.01 < as_levels < min(as_factors / 2, 0.015) or min(steps) < 0 < max(steps)):
        return None
    hovers = 4 * stalls >= len(steps) and as_levels < as_factors / 2
    lacks_a_base = base == 1 and 1 not in values and 0 <= as_levels < 0.015
    if not (lacks_a_base or (hovers and (base == 1 or as_levels < 0.01))):
        return None
    sign = (
        f"the index looks like yearly factors, which would mean inflation of {as_factors:.1%} a year. As levels it "
        f"means {as_levels:.1%}."
    )
    is_sure = hovers and base == 1 and (stalls > 1 or values[0] != 1)
    return Slip("yearly factors", first, sign, is_sure, lacks_a_base and max(values) < 1.1)
