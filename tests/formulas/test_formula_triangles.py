"""Triangles and profiles as they are selected in haste."""

import pytest
from formula_tools import failure

from pricing_addin.formulas import evaluate

N = None
TRIANGLE = [[100, 150, 165, 170], [120, 180, 200, N], [110, 160, N, N], [200, N, N, N]]
RESERVE = 200 * 170 / 165 + (160 + 200 * 490 / 330) * 365 / 330 * 170 / 165 - 560
BANDS = ([2000, 8000, 4000], [310, 107, 150], 0.6, "swissre(c=3)", 3000, 1000)


@pytest.mark.parametrize(
    ("word", "rows"),
    [
        ("total", [*TRIANGLE, [530, 490, 365, 170]]),
        ("Row 5 of the triangle is out of step", [*TRIANGLE, [1.48, 1.1, 1.03, N]]),
        ("the ages", [[12, 24, 36, 48], *TRIANGLE]),
        ("the ages", [[9, 21, 33, 45], *TRIANGLE]),
        ("the ages", [[3, 6, 9, 12], [20, 30, 33, 34], [24, 36, 40, N]]),
        ("the years", [[2020, 2021, 2022, 2023], *TRIANGLE]),
        ("valuations", [[100, 150, 165], [0, 120, 180], [0, 0, 110]]),
        ("filled in", [[100, 150, 165, 170], [120, 180, 200, 200], [110, 160, 160, 160], [200] * 4]),
        ("filled in", [[100, 150, 165, 170, 171, 171], [120, 180, 200, 205, 0, 0], [110, 160, 0, 0, 0, 0]]),
    ],
)
def test_a_triangle_with_more_than_its_amounts_is_an_error(word, rows):
    assert word in failure("CHAIN_LADDER", rows).reason
    assert word in failure("CAPE_COD", rows, [1000] * len(rows)).reason


@pytest.mark.parametrize(
    ("reserve", "rows"),
    [
        (RESERVE, TRIANGLE),
        (RESERVE, TRIANGLE[::-1]),
        (RESERVE, [[cell or 0 for cell in row] for row in TRIANGLE]),
        (2 + 4, [[1, 2, 3], [2, 4, N], [2, N, N]]),
        (0, [[10, 20, 25], [12, 22, 30], [9, 20, 24]]),
        (20, [[10, 20], [12, 24], [8, 16], [20, N]]),
    ],
)
def test_what_only_resembles_one_is_answered(reserve, rows):
    assert evaluate("CHAIN_LADDER", rows) == pytest.approx(reserve)


@pytest.mark.parametrize(
    ("word", "name", "arguments"),
    [
        ("holds the years", "CAPE_COD", (TRIANGLE, [2020, 2021, 2022, 2023])),
        ("no exposure", "CAPE_COD", ([[0, 0, 0, 10], *TRIANGLE[1:]], [1000] * 4)),
        ("total", "SCHNIEPER", ([[10, 6, 1], [15, 5, N], [9, N, N], [34, 11, 1]], [[0, 2, 0]] * 4, [100] * 4)),
        ("far from 1", "INDEX_CLAUSE", ([1.1e6, 3.6e6], [0.25, 0.3], 3e6, 2e6)),
        ("percentage", "INDEX_CLAUSE", ([1.1e6, 3.6e6], [1.1, 1.2], 3e6, 0.5)),
        ("total", "EXPOSURE_LOSS", ([*BANDS[0], 4500], [*BANDS[1], 567], *BANDS[2:])),
        ("years", "EXPOSURE_LOSS", ([2019, 2020, 2021, 2022, 2023], [310, 107, 150, 99, 81], *BANDS[2:])),
        ("percentage", "EXPOSURE_LOSS", (*BANDS, 0.1)),
    ],
)
def test_a_slip_beside_a_triangle_or_profile_is_an_error(word, name, arguments):
    assert word in failure(name, *arguments).reason


def test_a_profile_with_no_error_leaves_the_claims_no_weight():
    assert [evaluate("EXPERIENCE_WEIGHT", 12, error) for error in (0, "none", "auto")] == [0, 0, 0.75]
