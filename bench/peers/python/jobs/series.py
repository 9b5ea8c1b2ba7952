"""Bottleneck and pandas begin with the incomplete windows, which a view leaves out."""

import numpy as np

from .libraries import bn, ndimage, pd


def moving(name, **options):
    return lambda x, window: getattr(bn, name)(x, window, axis=0, **options)[window - 1 :]


def rolling(name):
    return lambda x, window: getattr(pd.Series(x).rolling(window, 1), name)().values[window - 1 :]


def filtered(x, window):
    """A SciPy filter centres its window, so the whole windows are the middle of its result."""
    return ndimage.uniform_filter1d(x, window, 0)[window // 2 :][: len(x) - window + 1]


def means_by_rows(x, window):
    means = np.empty((len(x) - window + 1, x.shape[1]))
    sums = x[: window - 1].sum(0)
    for entering, leaving, out in zip(x[window - 1 :], x, means):
        sums += entering
        np.multiply(sums, 1 / window, out=out)
        sums -= leaving
    return means


def cumsum_by_rows(x):
    sums = np.empty_like(x)
    sums[0] = x[0]
    for before, row, out in zip(sums, x[1:], sums[1:]):
        np.add(before, row, out=out)
    return sums


MEAN = {"bottleneck": [moving("move_mean")], "scipy": [filtered]}
VARIANCE = {"bottleneck": [moving("move_var", ddof=1)], "pandas": [rolling("var")]}

JOBS = {
    "movingMean down columns": {**MEAN, "numpy": [means_by_rows]},
    "cumsum down columns": {"numpy": [lambda x: x.cumsum(0), cumsum_by_rows]},
    "movingMean over 1% NaN": {
        "bottleneck": [moving("move_mean", min_count=1)],
        "pandas": [rolling("mean")],
    },
    "movingStdev over 1% NaN": {
        "bottleneck": [moving("move_std", min_count=1, ddof=1)],
        "pandas": [rolling("std")],
    },
    "movingMean, window 100": MEAN,
    "movingVariance, window 100": VARIANCE,
    "movingMean, window 10,000": MEAN,
    "movingVariance, window 10,000": VARIANCE,
}
