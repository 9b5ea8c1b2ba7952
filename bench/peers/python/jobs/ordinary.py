import numpy as np

from .libraries import bn


def median_by_sort(x):
    """NumPy's sort is vectorised, and can beat its selection."""
    ordered = np.sort(x, 0)
    return (ordered[(len(x) - 1) // 2] + ordered[len(x) // 2]) / 2


def gappy_median_by_sort(x):
    ordered = np.sort(x, 0)
    counts = len(x) - np.isnan(x).sum(0)
    columns = np.arange(x.shape[1])
    return (ordered[(counts - 1) // 2, columns] + ordered[counts // 2, columns]) / 2


STACK_MEDIAN = {
    "numpy": [lambda x: np.median(x, 0), median_by_sort],
    "bottleneck": [lambda x: bn.median(x, 0)],
}

JOBS = {
    **{f"median of a stack of {depth} float32 images": STACK_MEDIAN for depth in (5, 15, 30)},
    "medians of columns with 10% NaN": {
        "numpy": [lambda x: np.nanmedian(x, 0), gappy_median_by_sort],
        "bottleneck": [lambda x: bn.nanmedian(x, 0)],
    },
    "prod of rows": {"numpy": [lambda x: x.prod(1)]},
    "all of float32 rows": {"numpy": [lambda x: x.all(1), lambda x: (x != 0).all(1)]},
    "masked mean of columns": {
        "numpy": [
            lambda x, mask: x.mean(0, where=mask),
            lambda x, mask: np.einsum("ij,ij->j", x, mask) / mask.sum(0, dtype=np.int32),
        ],
    },
    "masked max of float32": {
        "numpy": [
            lambda x, mask: x.max(where=mask, initial=-np.inf),
            lambda x, mask: np.where(mask, x, -np.inf).max(),
            lambda x, mask: x.compress(mask).max(),
        ],
    },
    "max of int64 timestamps": {
        "numpy": [lambda x: x.max()],
        "bottleneck": [lambda x: bn.nanmax(x)],
    },
    "int64 sums of rows of 8": {
        "numpy": [lambda x: x.sum(1), lambda x: np.einsum("ij->i", x)],
        "bottleneck": [lambda x: bn.nansum(x, 1)],
    },
    "sum down columns": {"numpy": [lambda x: x.sum(0), lambda x: np.ones(len(x)) @ x]},
    "max of float64": {
        "numpy": [lambda x: x.max()],
        "bottleneck": [lambda x: bn.nanmax(x)],
    },
    "argmax of float32 rows": {
        "numpy": [lambda x: x.argmax(1)],
        "bottleneck": [lambda x: bn.nanargmax(x, 1)],
    },
    "mean of a 10 × 10 matrix, with options": {
        "numpy": [lambda x: np.nanmean(x, 0, keepdims=True)],
        "bottleneck": [lambda x: bn.nanmean(x, 0)[None]],
    },
}
