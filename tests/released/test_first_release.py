"""The figures of the first release, commit 3bca661. The files in `first/` were made by it: never rebuild them."""

import json
import re
from fnmatch import fnmatchcase

import pytest
from released_figures import FIRST, RUNS, figures

from pricing_addin.formulas import evaluate

KEPT = json.loads((FIRST / "figures.json").read_text())
FORMULAS = json.loads((FIRST / "formulas.json").read_text())
CORRECTED = {
    "price programme": (
        *(
            f"layers.4.{figure}"
            for figure in ("expected_loss", "simulated_*", "pure_*", "selected_*", "technical_*", "commercial_*")
        ),
        *(
            f"name.Layer{which}_{figure}"
            for which in (5, "Total")
            for figure in ("C[ao]*", "Expected*", "Loss*", "Our*", "P*", "RateOn*", "S[ei]*", "Tech*")
        ),
        "cedant.[gcn]*",
    ),
    "price quota-share": (
        "proportional.[lcr]*",
        "proportional.profit*",
        "cedant.[gcn]*",
        *(
            f"name.Proportional_{figure}"
            for figure in ("Commission", "LossRatio", "OurResult", "Participation", "ProfitCommission", "Result")
        ),
    ),
}
"""For each run, the keys whose released figures were wrong. `docs/upgrading.md` gives the reason for each."""

_NUMBER = re.compile(r"-?\d+\.\d+(?:e[-+]?\d+)?")


def same(now, then):
    if isinstance(then, list):
        return len(now) == len(then) and all(map(same, now, then))
    if isinstance(then, str) and isinstance(now, str):  # a law's text holds its parameters
        numbers = [[float(number) for number in _NUMBER.findall(text)] for text in (now, then)]
        return _NUMBER.sub("", now) == _NUMBER.sub("", then) and same(*numbers)
    return now == (pytest.approx(then, rel=1e-6, abs=1e-12) if isinstance(then, float) else then)


@pytest.mark.parametrize("run", RUNS)
def test_a_released_workbook_keeps_its_keys_names_and_figures(run, tmp_path):
    now, then = figures(run, tmp_path), KEPT[run]
    assert then.keys() <= now.keys()
    held = [key for key in then if not any(fnmatchcase(key, pattern) for pattern in CORRECTED.get(run, ()))]
    assert {key: (then[key], now[key]) for key in held if not same(now[key], then[key])} == {}


@pytest.mark.parametrize("name", FORMULAS)
def test_a_released_formula_keeps_its_result(name):
    assert same(evaluate(name, *FORMULAS[name]["arguments"]), FORMULAS[name]["result"])
