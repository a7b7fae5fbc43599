"""Which claim of last year's listing is which of this year's."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pricing_engine.inputs import Claim

Fate = Literal["new", "moved", "vanished", "unchanged"]


@dataclass(frozen=True)
class Listed:
    """`position` is the claim's place in its treaty."""

    claim: Claim
    reference: str | None = None
    position: int = field(default=0, compare=False, repr=False)


@dataclass(frozen=True)
class ClaimMove:
    """One claim on the two listings. `is_guessed` if only its year and its rank by size tie the two together."""

    old: Listed | None
    new: Listed | None
    is_guessed: bool = False

    @property
    def latest(self) -> Listed:
        listed = self.new or self.old
        assert listed is not None
        return listed

    @property
    def change(self) -> float:
        return (self.new.claim.loss if self.new else 0.0) - (self.old.claim.loss if self.old else 0.0)

    @property
    def fate(self) -> Fate:
        if self.old is None or self.new is None:
            return "new" if self.old is None else "vanished"
        old, new = self.old.claim, self.new.claim
        return "unchanged" if old.year == new.year and math.isclose(old.loss, new.loss, rel_tol=1e-9) else "moved"


def match_claims(old: Sequence[Listed], new: Sequence[Listed]) -> list[ClaimMove]:
    """By the surest sign first: the reference, then all the facts, then the date, then the rank in the year."""
    by_reference = _references_last(old, new)
    with_dates = all(any(one.claim.date for one in listing) for listing in (old, new))

    def reference(one: Listed) -> str | None:
        return _plain(one) if by_reference else None

    def when(one: Listed) -> Hashable:
        return one.claim.year, one.claim.date if with_dates else None

    signs: list[tuple[Callable[[Listed], Hashable], bool]] = [
        (lambda one: reference(one) and (reference(one), when(one), one.claim.loss), False),
        (lambda one: reference(one) and (reference(one), when(one)), False),
        (reference, False),
        (lambda one: (when(one), one.claim.loss), False),
        (lambda one: None if reference(one) else when(one), not with_dates),
    ]
    moves: list[ClaimMove] = []
    for sign, is_guess in signs:
        pairs, old, new = _pair(old, new, sign)
        moves += [ClaimMove(before, after, is_guess) for before, after in pairs]
    moves += [*(ClaimMove(one, None) for one in old), *(ClaimMove(None, one) for one in new)]
    return sorted(moves, key=lambda move: (-abs(move.change), move.latest.claim.year, repr(move)))


def _references_last(old: Sequence[Listed], new: Sequence[Listed]) -> bool:
    """Whether a reference names the same claim on both listings. Row numbers, and a new numbering, do not."""
    names = {_plain(one) for one in old}
    in_year = {(_plain(one), one.claim.year) for one in old}
    shared = [(_plain(one), one.claim.year) in in_year for one in new if one.reference and _plain(one) in names]
    facts: dict[Hashable, set[str | None]] = defaultdict(set)
    for one in old:
        facts[_facts(one)].add(_plain(one))
    kept = [_plain(one) in facts[_facts(one)] for one in new if _facts(one) in facts]
    return 2 * sum(shared) > len(shared) and 2 * sum(kept) >= len(kept)


def _plain(one: Listed) -> str | None:
    return "".join(one.reference.casefold().split()) if one.reference else None


def _facts(one: Listed) -> Hashable:
    return one.claim.year, one.claim.date, one.claim.loss


def _pair(
    old: Sequence[Listed], new: Sequence[Listed], sign: Callable[[Listed], Hashable]
) -> tuple[list[tuple[Listed, Listed]], list[Listed], list[Listed]]:
    """The pairs that share a sign, largest with largest, and what is left of each listing."""
    groups: dict[Hashable, tuple[list[Listed], list[Listed]]] = defaultdict(lambda: ([], []))
    for side, listing in enumerate((old, new)):
        for one in sorted(listing, key=lambda one: (-one.claim.loss, repr(one))):
            groups[sign(one)][side].append(one)
    old_left, new_left = groups.pop(None, ([], []))
    pairs: list[tuple[Listed, Listed]] = []
    for before, after in groups.values():
        pairs += zip(before, after, strict=False)
        old_left += before[len(after) :]
        new_left += after[len(before) :]
    return pairs, old_left, new_left
