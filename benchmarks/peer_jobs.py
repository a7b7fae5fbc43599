"""The peers' side of `benchmarks.peers`. It runs in their own environment, and imports nothing of ours.

It reads the work as JSON on standard input, and prints each peer's time and answers for each job. Work on
a composite severity, which has a `body`, goes to prospicio alone.
"""

import json
import logging
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

Work = dict[str, Any]


def timed(call: Callable[[], list[float]]) -> dict[str, Any]:
    """The best of up to 1,000 runs, within about three seconds."""
    times: list[float] = []
    while len(times) < 1000 and sum(times) < 3:
        start = time.perf_counter()
        answers = call()
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "answers": [float(answer) for answer in answers]}


def scipy_fits(samples: list[list[float]]) -> list[float]:
    from scipy.stats import genpareto

    return [genpareto.fit(sample, floc=0)[0] for sample in samples]


def prospicio_fits(samples: list[list[float]]) -> list[float]:
    from prospicio.risk import Gpd

    return [Gpd.fit(sample).xi for sample in samples]


def prospicio_parts(work: Work) -> tuple[Any, Any, list[Any]]:
    from prospicio.distributions import GeneralizedPareto, Grid, Mixture, Poisson
    from prospicio.reinsurance import Layer

    layers = [
        Layer(str(n), limit, retention, aggregate_deductible=aad, aggregate_limit=aal)
        for n, (limit, retention, aad, aal) in enumerate(work["layers"])
    ]
    severity = GeneralizedPareto(work["shape"], work["scale"], work["threshold"])
    if body := work.get("body"):  # the share of losses at each multiple of a step
        share = sum(body["shares"])
        severity = Mixture([(share, Grid(body["step"], body["shares"], normalize=True)), (1 - share, severity)])
    return Poisson(work["mean"]), severity, layers


def prospicio_years(work: Work) -> list[float]:
    from prospicio.aggregate import simulate_events
    from prospicio.reinsurance import Tower

    frequency, severity, layers = prospicio_parts(work)
    years = Tower(layers).apply(simulate_events(frequency, severity, work["years"], 1))
    return [years.marginal(("ceded", str(n))).mean() for n in range(len(layers))]


def prospicio_exact(work: Work, position: int, steps: int, reach: int) -> float:
    from prospicio.distributions import Grid
    from prospicio.reinsurance import Tower

    frequency, severity, layers = prospicio_parts(work)
    limit, retention, _, _ = work["layers"][position]
    step = np.gcd(int(limit), int(retention)) / steps
    grid, _ = Grid.local_moment(severity, step, round((limit + retention) / step) + 1)
    return float(Tower([layers[position]]).on_grid(frequency, grid, round(reach * limit / step)).ceded[0].mean())


def gemact_model(work: Work, layers: list[list[float]], **method: Any) -> list[float]:
    from gemact import Frequency, Layer, LossModel, PolicyStructure, Severity
    from twiggy import emitters

    emitters.clear()  # its log of every step

    model = LossModel(
        frequency=Frequency("poisson", {"mu": work["mean"]}, threshold=work["threshold"]),
        severity=Severity("genpareto", {"c": work["shape"], "scale": work["scale"], "loc": work["threshold"]}),
        policystructure=PolicyStructure(
            [Layer(cover=c, deductible=d, aggr_deductible=aad, aggr_cover=aal) for c, d, aad, aal in layers]
        ),
        **method,
    )
    return list(model.pure_premium_dist)


def gemact_years(work: Work) -> list[float]:
    return gemact_model(work, work["layers"], aggr_loss_dist_method="mc", n_sim=work["years"], random_state=1)


def gemact_exact(work: Work, position: int, steps: int, reach: int) -> float:
    nodes = {
        "n_sev_discr_nodes": steps + 1,
        "n_aggr_dist_nodes": max(steps * reach, 256),
        "sev_discr_method": "localmoments",
    }
    return gemact_model(work, work["layers"][position : position + 1], aggr_loss_dist_method="fft", **nodes)[0]


def aggregate_exact(work: Work, position: int, steps: int, reach: int) -> float:
    from aggregate import build

    limit, retention, aad, aal = work["layers"][position]
    law = f"{work['scale']} * genpareto {work['shape']} + {work['threshold']} !"
    program = f"agg A {work['mean']} claims {limit} xs {retention} sev {law} poisson aggregate ceded to {aal} xs {aad}"
    step = np.gcd(int(limit), int(aad)) / steps
    return float(build(program, bs=step, log2=int(np.ceil(np.log2(reach * limit / step)))).est_m)


def _reaches(price: Callable[[], float], truth: float) -> bool:
    try:
        return abs(price() / truth - 1) <= 1e-6
    except ValueError:  # the peer does not take so small a grid
        return False


def on_the_best_grid(exact: Callable[..., float], work: Work) -> dict[str, Any]:
    """Each layer on the smallest grid that reaches 1e-6. The search for it is not timed."""
    grids = sorted(((2**a, 2**b) for a in range(2, 13) for b in range(1, 7)), key=lambda grid: grid[0] * grid[1])
    chosen = []
    for position, truth in enumerate(work["exact"]):
        chosen.append(
            next((grid for grid in grids if _reaches(partial(exact, work, position, *grid), truth)), grids[-1])
        )
    return timed(lambda: [exact(work, position, *grid) for position, grid in enumerate(chosen)])


def main() -> None:
    logging.disable(logging.WARNING)
    work, out = json.load(sys.stdin), sys.stdout
    sys.stdout = sys.stderr
    if "body" in work:
        results = {
            "fits": {"prospicio": timed(partial(prospicio_fits, work["samples"]))},
            "years": {"prospicio": timed(partial(prospicio_years, work | work["plain"]))},
            "exact": {"prospicio": on_the_best_grid(prospicio_exact, work)},
        }
        json.dump(results, out)
        return
    exact = {"prospicio": prospicio_exact, "gemact": gemact_exact, "aggregate": aggregate_exact}
    results = {
        "fits": {
            name: timed(partial(job, work["samples"]))
            for name, job in (("prospicio", prospicio_fits), ("scipy", scipy_fits))
        },
        "years": {
            name: timed(partial(job, work)) for name, job in (("prospicio", prospicio_years), ("gemact", gemact_years))
        },
        "exact": {name: on_the_best_grid(job, work) for name, job in exact.items()},
    }
    json.dump(results, out)


if __name__ == "__main__":
    main()
