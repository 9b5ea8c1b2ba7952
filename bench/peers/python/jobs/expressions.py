import numpy as np

from .libraries import bn, distance, ne


def means_by_product(x, nodata):
    valid = x != nodata
    return (x * valid).sum(1, dtype=np.int32) / valid.sum(1, dtype=np.int32)


def means_by_correction(x, nodata):
    gaps = (x == nodata).sum(1, dtype=np.int32)
    return (x.sum(1, dtype=np.int32) - nodata * gaps) / (x.shape[1] - gaps)


def z_scores(x):
    centred = x - x.mean(0)
    centred *= 1 / np.sqrt(np.einsum("ij,ij->j", centred, centred) / (len(x) - 1))
    return centred


def squared_error(a, b):
    error = a - b
    return error @ error / error.size


def nearest(x, query):
    difference = x - query
    return np.einsum("ij,ij->i", difference, difference).argmin()


def index_by_steps(a, b):
    """A step at a time, so that the temporaries stay in cache."""
    total = np.zeros(a.shape[1:])
    for first, second in zip(a, b):
        total += (first - second) / (first + second)
    return total / len(a)


JOBS = {
    "count of float32 over a threshold": {
        "numpy": [lambda x, limit: np.count_nonzero(x > limit)],
        "numexpr": [lambda x, limit: np.count_nonzero(ne.evaluate("x > limit"))],
    },
    "int16 row means without nodata": {
        "numpy": [lambda x, nodata: x.mean(1, where=x != nodata), means_by_product, means_by_correction],
    },
    "product of two arrays": {
        "numpy": [lambda a, b: a * b],
        "numexpr": [lambda a, b: ne.evaluate("a * b")],
    },
    "z-scores of columns": {
        "numpy": [z_scores],
        "bottleneck": [lambda x: (x - bn.nanmean(x, 0)) / bn.nanstd(x, 0, ddof=1)],
        "numexpr": [
            lambda x: ne.evaluate("(x - m) / s", {"x": x, "m": x.mean(0), "s": x.std(0, ddof=1)})
        ],
    },
    "mean squared error": {
        "numpy": [squared_error],
        "numexpr": [lambda a, b: ne.evaluate("sum((a - b) ** 2)") / a.size],
    },
    "nearest of float32 vectors": {
        "numpy": [nearest, lambda x, query: (np.einsum("ij,ij->i", x, x) - 2 * (x @ query)).argmin()],
        "scipy": [lambda x, query: distance.cdist(query[None], x, "sqeuclidean").argmin()],
    },
    "(a - b) / (a + b) of int16 bands, mean over time": {
        "numpy": [lambda a, b: ((a - b) / (a + b)).mean(0), index_by_steps],
        "numexpr": [lambda a, b: ne.evaluate("(a - b) / (a + b)").mean(0)],
    },
}
