"""What the tests of exposure rating share."""

import json
import math

import numpy as np
import pandas as pd

from pricing_engine.exposure.curves import SwissRe
from pricing_engine.exposure.profile import Profile
from support import data_file


def practice(name):
    return json.loads(data_file("practice.json").read_text())[name]


def bernegger(c, x):
    """G as the paper prints it."""
    b, g = math.exp(3.1 - 0.15 * c * (1 + c)), math.exp((0.78 + 0.12 * c) * c)
    return np.log(((g - 1) * b + (1 - g * b) * b ** np.minimum(x, 1)) / (1 - b)) / math.log(g * b)


def profile_of(curves, premiums, loss_ratios, sums_insured, **more):
    """With a curve for each row."""
    plain, distinct = Profile.on_one_curve(curves[0], premiums, loss_ratios, sums_insured, **more), [*{*curves}]
    return Profile(**vars(plain) | {"curves": tuple(distinct), "curve_of": np.array([*map(distinct.index, curves)])})


def teaching_profile():
    rows = pd.read_csv(data_file("swissre_example_profile.csv"))
    return rows, profile_of([SwissRe(c) for c in rows.c], rows.premium, 0.55, rows.mean_mpl)
