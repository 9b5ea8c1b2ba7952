"""NumPy, with SciPy for the trimmed mean and the windows."""

import numpy as np

try:
    # SciPy loads a subpackage on first use, so only the rows that need one wait for it.
    import scipy
except ImportError:
    scipy = None

VERSION = np.__version__ + (f" with SciPy {scipy.__version__}" if scipy else "")
LACKS = None if scipy else "SciPy"


def over_axes(reduce, x, axis):
    """Several axes at once, or one after another, which is often faster."""
    if not isinstance(axis, tuple):
        return lambda: reduce(x, axis)
    outer, inner = axis
    return [
        lambda: reduce(x, axis),
        lambda: reduce(reduce(x, inner), outer),
        lambda: reduce(reduce(x, outer), inner - 1),
    ]


def index_of(x, value):
    matches = x == value
    first = matches.argmax()
    return first if matches[first] else -1


def moving(name):
    """A SciPy filter centres its window, so the whole windows are the middle of its result."""

    def prepare(x, _, window):
        apply = getattr(scipy.ndimage, name)
        return lambda: apply(x, window)[window // 2 :][: x.size - window + 1]

    return prepare


def moving_median(x, _, window):
    """median_filter gives the upper middle value of an even window, not the mean of the two."""
    rank_filter = scipy.ndimage.rank_filter

    def call():
        both = rank_filter(x, (window - 1) // 2, window) + rank_filter(x, window // 2, window)
        return both[window // 2 :][: x.size - window + 1] / 2

    return call


def trimmed_mean(x, _, discard):
    trim_mean = scipy.stats.trim_mean
    return lambda: trim_mean(x, discard)


OPERATIONS = {
    "sum": lambda x, axis, _: over_axes(np.add.reduce, x, axis),
    "mean": lambda x, axis, _: over_axes(np.mean, x, axis),
    "max": lambda x, axis, _: lambda: x.max(axis),
    "variance": lambda x, axis, _: lambda: x.var(axis, ddof=1),
    "stdev": lambda x, axis, _: lambda: x.std(axis, ddof=1),
    "argmin": lambda x, axis, _: lambda: x.argmin(axis),
    "argmax": lambda x, axis, _: lambda: x.argmax(axis),
    "indexOf": lambda x, _, value: lambda: index_of(x, value),
    "median": lambda x, axis, _: lambda: np.median(x, axis),
    "quantiles": lambda x, axis, probabilities: lambda: np.quantile(x, probabilities, axis),
    "cumsum": lambda x, axis, _: lambda: x.cumsum(axis),
}

if scipy:
    OPERATIONS["trimmedMean"] = trimmed_mean
    OPERATIONS["movingMean"] = moving("uniform_filter1d")
    OPERATIONS["movingMax"] = moving("maximum_filter1d")
    # Earlier versions select each window afresh, which takes minutes.
    if np.lib.NumpyVersion(scipy.__version__) >= "1.15.0":
        OPERATIONS["movingMedian"] = moving_median


def select(workload):
    if workload.get("skipNaN"):
        return lambda x, axis, _: lambda: np.nanmean(x, axis)
    return OPERATIONS.get(workload["operation"])
