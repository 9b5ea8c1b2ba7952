import numpy as np

from .libraries import pd, signal, special, stats


def area_means(row_sums):
    return lambda x, weights: row_sums(x) @ weights[:, 0] / (weights.sum() * x.shape[2])


def log_sum_exp(x):
    largest = x.max(1)
    shifted = x - largest[:, None]
    return largest + np.log(np.exp(shifted, out=shifted).sum(1))


def skewness(x):
    centred = x - x.mean(0)
    squares = centred * centred
    return np.einsum("ij,ij->j", squares, centred) / len(x) / squares.mean(0) ** 1.5


def correlations(x):
    centred = x - x.mean(0)
    products = centred.T @ centred
    lengths = np.sqrt(products.diagonal())
    return products / lengths / lengths[:, None]


def histogram(x, bins, low, high):
    inside = x if low <= x.min() and x.max() < high else x[(x >= low) & (x < high)]
    return np.bincount(((inside - low) * (bins / (high - low))).astype(np.intp), minlength=bins)


def top(x, k):
    indices = np.argpartition(x, -k, 1)[:, -k:]
    order = np.take_along_axis(x, indices, 1).argsort(1)[:, ::-1]
    return np.take_along_axis(x, np.take_along_axis(indices, order, 1), 1)


def ew_by_filter(x, alpha):
    sums = signal.lfilter([1], [1, alpha - 1], x, axis=0)
    sums /= signal.lfilter([1], [1, alpha - 1], np.ones(len(x)))[:, None]
    return sums


JOBS = {
    "area-weighted means of float32 maps": {
        "numpy": [
            area_means(lambda x: np.einsum("tij->ti", x)),
            area_means(lambda x: x @ np.ones(x.shape[2], x.dtype)),
        ],
    },
    "dot of a matrix with a vector": {"numpy": [lambda x, vector: x @ vector]},
    "logSumExp of float32 rows": {
        "numpy": [log_sum_exp],
        "scipy": [lambda x: special.logsumexp(x, 1)],
    },
    "skewness of columns": {
        "numpy": [skewness],
        "scipy": [lambda x: stats.skew(x, 0)],
    },
    "correlation matrix of 50 columns": {
        "numpy": [lambda x: np.corrcoef(x, rowvar=False), correlations],
    },
    "histogram of 100 bins": {
        "numpy": [lambda x, bins, low, high: np.histogram(x, bins, (low, high))[0], histogram],
    },
    "topK, 10 of each float32 row": {"numpy": [top]},
    "ewMean of columns": {
        "scipy": [ew_by_filter],
        "pandas": [lambda x, alpha: pd.DataFrame(x).ewm(alpha=alpha).mean()],
    },
}
