"""Us against prospicio on the paths that users run: single fits, unround terms, and the years behind Price."""

import dataclasses

import numpy as np

from benchmarks.measure import gpd_samples
from benchmarks.peers import SEVERITY, YEARS, Job, race
from pricing_engine import GPD, Composite, Layer, Poisson, fit_gpd, price_layer
from pricing_engine.annual.outcomes import play
from pricing_engine.annual.sources import Source
from pricing_engine.annual.years import SimulatedYears
from pricing_engine.tails.likelihood import fit_batch

# Claims like the Danish fire losses from 10 up, in tenths so that the peer can hold the body exactly. The lowest layer
# starts at the smallest, so nobody can skip a loss.
STEP, THRESHOLD, FREQUENCY = 0.1, 15.0, Poisson(9.909)
TERMS = [(10, 10, 17.3, 83.7), (30, 20, 23.9, 111.1), (50, 50, 7.7, 137.3), (100, 100, 13.3, 171.9)]
LAYERS = [Layer(*terms) for terms in TERMS]


def main() -> None:
    losses = np.append(np.ceil(GPD(0.497, 6.975, 10).inverse_survival((np.arange(108) + 0.5) / 108) / STEP) * STEP, 15)
    tail = fit_gpd(losses, THRESHOLD).law
    severity, samples = Composite(losses, tail), gpd_samples(1000, 70)
    exact = [price_layer(FREQUENCY, severity, layer, 1e-9) for layer in LAYERS]
    truth, body = np.array([price.expected_loss for price in exact]), losses[losses < THRESHOLD + STEP / 2]
    work = {
        "samples": samples.tolist(),
        "layers": TERMS,
        "years": YEARS,
        "mean": FREQUENCY.mean,
        "exact": truth.tolist(),
        "body": {"step": STEP, "shares": (np.bincount(np.rint(body / STEP).astype(int)) / losses.size).tolist()},
        **dataclasses.asdict(tail),
        "plain": {"body": None, **dataclasses.asdict(SEVERITY)},
    }

    def as_price_does() -> list[float]:
        """With the distribution of each layer, the programme and the cedant, which the peer is not asked for.

        Both draw from a plain GPD, since the peer takes twenty times as long over a composite.
        """
        years = SimulatedYears(YEARS, 1, Source(FREQUENCY.mean, None, SEVERITY, 10, 10))
        return [one.aggregate.mean for one in play(years, [(layer, "per risk") for layer in LAYERS], None).layers]

    plain = [price_layer(FREQUENCY, SEVERITY, layer) for layer in LAYERS]
    jobs: dict[str, Job] = {
        "fits": (
            "1,000 calls of fit_gpd on 70 excesses",
            3,
            lambda: [fit_gpd(sample, 0).shape for sample in samples],
            fit_batch(samples).shape,
            1e-3,
        ),
        "exact": (
            "Four layers exactly, with unround annual terms, on a composite severity",
            3,
            lambda: [price_layer(FREQUENCY, severity, layer).expected_loss for layer in LAYERS],
            truth,
            1e-6 * truth,
        ),
        "years": (
            "A million years, as Price runs them",
            3,
            as_price_does,
            [price.expected_loss for price in plain],
            4.5 * np.array([price.sd for price in plain]) / YEARS**0.5,
        ),
    }
    race(jobs, work, "prospicio")
