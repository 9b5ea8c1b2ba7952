"""The rows of bench/folds/rows.js. Those that are jobs too are done as there."""

from functools import partial

import numpy as np

from jobs import JOBS, describe  # noqa: F401
from jobs.libraries import bn, distance, ne


def absolute_error(a, b):
    error = a - b
    return np.abs(error, out=error).mean()


def squared_distances(x, query):
    difference = x - query
    return np.einsum("ij,ij->i", difference, difference)


def index_by_steps(a, b):
    """A step at a time, so that the temporaries stay in cache."""
    greatest = np.full(a.shape[1:], -np.inf)
    for first, second in zip(a, b):
        np.maximum(greatest, (first - second) / (first + second), out=greatest)
    return greatest


# As for single calls, a sum is the peer's own function, which like ours is pairwise.
SUMS = {"numpy": [lambda x: x.sum()], "bottleneck": [lambda x: bn.nansum(x)]}

ROWS = {
    **JOBS,
    "sum of float64": SUMS,
    "sum of float32": SUMS,
    "mean absolute error": {
        "numpy": [absolute_error],
        "numexpr": [lambda a, b: ne.evaluate("sum(abs(a - b))") / a.size],
    },
    "squared distances to float32 vectors": {
        "numpy": [squared_distances],
        "scipy": [lambda x, query: distance.cdist(query[None], x, "sqeuclidean")],
    },
    "(a - b) / (a + b) of int16, greatest over time": {
        "numpy": [lambda a, b: ((a - b) / (a + b)).max(0), index_by_steps],
        "numexpr": [lambda a, b: ne.evaluate("(a - b) / (a + b)").max(0)],
    },
    "root mean square of float32 columns": JOBS["root mean square down columns"],
}


def select(peer, workload):
    ways = ROWS[workload["name"]].get(peer)
    return ways and (lambda **inputs: [partial(way, **inputs) for way in ways])
