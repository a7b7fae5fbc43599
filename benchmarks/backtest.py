"""Cedants drawn from real portfolios, priced by each method against the whole portfolio's cost.

A portfolio's 1,000 largest claims are the truth. A cedant draws a Poisson number of them, with replacement. A layer is
r xs r, where r is reached by a fifth of those claims (working) or by one in a hundred (remote).
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.measure import data_file, report
from benchmarks.methods import Score, by_method, expected_loss, fitted
from pricing_engine import Layer
from pricing_engine.arrays import Floats

LARGE, CEDANTS, SIZES = 1000, 30, (15, 30, 60, 120, 300)
REACHED = {"working": 0.2, "remote": 0.01}
QUOTED = "`predictive`"
COLUMNS = {
    "danish_fire": "loss",
    "norwegian_fire": "loss",
    "wi_property_claims": "loss",
    "secura_motor": "loss",
    "french_mtpl_claims": "loss",
    "car_policies_au": "claim_cost",
    "motorcycle_policies_se": "claim_cost",
    "loss_alae": "loss",
    "us_lossrun_yearend": "incurred",
    "soa_medical": "loss",
}


def portfolios() -> Iterator[tuple[str, float, Floats]]:
    """Each one's name, reporting threshold and large claims."""
    for name, column in COLUMNS.items():
        rows = pd.read_csv(data_file(f"{name}.csv"))
        if "valuation" in rows:
            rows = rows.sort_values("valuation").groupby("claim").last()
        losses = rows[column]
        if name == "norwegian_fire":
            index = pd.read_csv(data_file("norwegian_fire_index.csv")).set_index("year")["index"]
            losses = losses / rows["year"].map(index)
        largest = np.sort(losses[losses > 0].to_numpy(float))[-LARGE - 1 :]
        yield name, float(largest[0]), largest[largest > largest[0]]


def main() -> None:
    scores: dict[str, Score] = defaultdict(Score)
    moves: dict[str, list[float]] = defaultdict(list)
    for number, (name, reporting, claims) in enumerate(portfolios()):
        layers = [Layer(*[float(np.quantile(claims, 1 - share))] * 2) for share in REACHED.values()]
        truths, rng = [float(layer.cost(claims).mean()) for layer in layers], np.random.default_rng(number)
        for size in np.repeat(SIZES, CEDANTS).tolist():
            losses = np.sort(rng.choice(claims, max(rng.poisson(size), 6)))
            working, remote = by_method(losses, size, reporting, layers)
            heavier = fitted(losses, size, reporting, "predictive", prior="property")
            remote["`property` prior"] = expected_loss(heavier, layers[1]), None
            scores["working"].add(working, truths[0])
            for group in ("remote", name, f"{size} claims"):
                scores[group].add(remote, truths[1])
            for law in ("auto", "predictive"):
                without = expected_loss(fitted(losses[1:], size, reporting, law), layers[1])
                moves[law].append(abs(without / (remote[f"`{law}`"][0] or 1e-300) - 1))
    for layer in REACHED:
        print(f"Price over truth, {layer} layer")
        scores[layer].print_table()
    print("Remote layer: median / under a tenth / covers\n| | `auto` | `predictive` | `property` prior |")
    for group in (*(f"{size} claims" for size in SIZES), *COLUMNS):
        print(f"| {group} | {' | '.join(map(scores[group].in_short, ('`auto`', QUOTED, '`property` prior')))} |")
    for law, moved in moves.items():
        share = 100 * float(np.mean(np.array(moved) > 0.25))
        report(
            f"{law}: % of remote prices that the smallest claim moves by over a quarter",
            share,
            f"most {max(moved):.0%}",
        )
    remote_ratios = scores["remote"].ratios(QUOTED)
    report("Remote: % under a tenth of the truth", 100 * float(np.mean(remote_ratios < 0.1)), "", at_most=3)
    report("Remote: median over the truth", float(np.median(remote_ratios)), "", at_most=1.4)
    report("Remote: % that the range covers", 100 * scores["remote"].coverage(QUOTED), "", at_least=85, at_most=95)
    report("Working: % off on average", 100 * abs(float(scores["working"].ratios(QUOTED).mean()) - 1), "", at_most=5)
