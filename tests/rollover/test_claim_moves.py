import datetime
import random

from pricing_engine.inputs import Claim
from pricing_engine.rating.claim_moves import Listed, match_claims


def listed(*rows):
    return [
        Listed(Claim(year, loss, date=date and datetime.date(year, date, 1)), name) for name, year, date, loss in rows
    ]


def fates(old, new):
    moves = match_claims(listed(*old), listed(*new))
    return {(move.fate, move.old and move.old.claim.loss, move.new and move.new.claim.loss) for move in moves}


def test_references_tell_a_moved_claim_from_one_that_is_replaced():
    old = [("A", 2020, None, 10), ("B", 2020, None, 20), ("C", 2021, None, 30)]
    new = [(" a", 2020, None, 25), ("D", 2020, None, 21), ("C", 2021, None, 30)]
    assert fates(old, new) == {("moved", 10, 25), ("vanished", 20, None), ("new", None, 21), ("unchanged", 30, 30)}


def test_row_numbers_that_have_shifted_are_not_references():
    old = [("1", 2020, 3, 10), ("2", 2020, 4, 20), ("3", 2020, 5, 30), ("4", 2020, 6, 40)]
    new = [("1", 2020, 1, 5), ("2", 2020, 3, 10), ("3", 2020, 4, 20), ("4", 2020, 5, 30), ("5", 2020, 6, 45)]
    assert fates(old, new) == {("new", None, 5), ("moved", 40, 45), *(("unchanged", x, x) for x in (10, 20, 30))}


def test_a_new_numbering_falls_back_on_dates():
    assert fates([("A", 2020, 3, 10)], [("X", 2020, 3, 12), ("Y", 2020, 4, 10)]) == {
        ("moved", 10, 12),
        ("new", None, 10),
    }


def test_with_only_years_the_match_is_marked_as_a_guess():
    moves = match_claims(listed((None, 2020, None, 10)), listed((None, 2020, None, 12), (None, 2021, None, 10)))
    assert {(move.fate, move.is_guessed) for move in moves} == {("moved", True), ("new", False)}


def test_every_claim_is_in_one_move_whatever_the_order():
    rng = random.Random(1)

    def listing():
        rows = (([None, "A", "B", "C"], [2020, 2021], [None, 1, 2], [1, 2, 3]) for _ in range(rng.randrange(9)))
        return listed(*([rng.choice(some) for some in row] for row in rows))

    for _ in range(300):
        old, new = listing(), listing()
        moves = match_claims(old, new)
        assert sorted(repr(move.old) for move in moves if move.old) == sorted(map(repr, old))
        assert sorted(repr(move.new) for move in moves if move.new) == sorted(map(repr, new))
        assert match_claims(old[::-1], new[::-1]) == moves
        assert {move.fate for move in match_claims(old, old[::-1])} <= {"unchanged"}
