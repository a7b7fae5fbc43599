"""prospicio's side of `benchmarks.exposure`. It runs in the peers' environment, and imports nothing of ours."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

from prospicio.pricing import Mbbefd, RiskProfile
from prospicio.reinsurance import Layer, Tower

work = json.load(sys.stdin)


def profile() -> Any:
    bands = {"lower": work["lows"], "upper": work["highs"], "spread": "tilted"}
    curve = Mbbefd.swiss_re(work["c"])
    return RiskProfile(
        work["means"], work["risks"], curve, premiums=work["premiums"], loss_ratio=work["ratio"], **bands
    )


def before_terms() -> list[float]:
    made = profile()
    return [made.expected_layer_loss(limit, retention) for limit, retention, _, _ in work["layers"]]


def with_terms() -> list[float]:
    layers = [
        Layer(str(n), limit, retention, aggregate_deductible=aad, aggregate_limit=aal)
        for n, (limit, retention, aad, aal) in enumerate(work["layers"])
    ]
    years = Tower(layers).apply(profile().simulate(work["years"], 1))
    return [years.marginal(("ceded", str(n))).mean() for n in range(len(layers))]


def timed(call: Callable[[], list[float]]) -> dict[str, Any]:
    times: list[float] = []
    while len(times) < 100 and sum(times) < 2:
        start = time.perf_counter()
        answers = call()
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "answers": answers}


json.dump({"before": timed(before_terms), "terms": timed(with_terms)}, sys.stdout)
