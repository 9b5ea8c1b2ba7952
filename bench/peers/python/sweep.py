"""The sweep. A way takes the array, the axis and the case, and the mask where there is one."""

import numpy as np
from jobs import describe  # noqa: F401
from jobs.libraries import bn, ndimage, signal

VIEWS = {"reversed": lambda x: x[:, ::-1], "stepped": lambda x: x[:, ::2]}


def along(axis, part):
    return (slice(None),) * axis + (part,)


def floats(x):
    return x if x.dtype.kind == "f" else x.astype(np.float64)


def reduction(plain, skipping=None, **options):
    def way(x, axis, case, **where):
        return (skipping if case["skipNaN"] else plain)(x, axis, **options, **where)

    return way


def largest(x, axis, case, **where):
    start = {"initial": 0} if where else {}
    return (np.fmax if case["skipNaN"] else np.maximum).reduce(x, axis, **start, **where)


def median(x, axis, case, where=None):
    if where is not None:
        return np.nanmedian(np.where(where, x, np.nan), axis)
    return (np.nanmedian if case["skipNaN"] else np.median)(x, axis)


def dot(x, axis, _):
    x = floats(x)
    return np.einsum("ij,ij->" + "ji"[axis], x, x)


def log_sum_exp(x, axis, _):
    top = x.max(axis, keepdims=True)
    return top.squeeze(axis) + np.log(np.exp(floats(x) - top).sum(axis))


def skewness(x, axis, _):
    centred = x - x.mean(axis, keepdims=True)
    squares = centred * centred
    return (squares * centred).mean(axis) / squares.mean(axis) ** 1.5


def ew_mean(x, axis, _):
    weights = signal.lfilter([1], [1, -0.9], np.ones(x.shape[axis]))
    return signal.lfilter([1], [1, -0.9], x, axis) / np.expand_dims(weights, 1 - axis)


def group_means(x, axis, case):
    labels = (np.arange(x.shape[axis]) % case["groups"]).astype(np.uint16)
    counts = np.bincount(labels)
    ordered = floats(x).take(labels.argsort(kind="stable"), axis)
    return np.add.reduceat(ordered, counts.cumsum() - counts, axis) / np.expand_dims(counts, 1 - axis)


def filtered(name):
    """A SciPy filter centres its window, so the whole windows are the middle of its result."""

    def way(x, axis, case):
        window = case["window"]
        whole = slice(window // 2, window // 2 + x.shape[axis] - window + 1)
        return getattr(ndimage, name)(floats(x), window, axis)[along(axis, whole)]

    return way


def moving(name, **options):
    def way(x, axis, case):
        window = case["window"]
        results = getattr(bn, name)(floats(x) if x.itemsize < 4 else x, window, 1, axis, **options)
        return results[along(axis, slice(window - 1, None))]

    return way


mean = reduction(np.mean, np.nanmean)

WAYS = {
    "numpy": {
        "sum": reduction(np.sum, np.nansum),
        "mean": mean,
        "variance": reduction(np.var, np.nanvar, ddof=1),
        "max": largest,
        "prod": reduction(np.prod, np.nanprod),
        "argmax": reduction(np.argmax),
        "all": reduction(np.all),
        "median": median,
        "cumsum": reduction(np.cumsum, np.nancumsum),
        "cummax": reduction(np.maximum.accumulate, np.fmax.accumulate),
        "movingMean": filtered("uniform_filter1d"),
        "movingMax": filtered("maximum_filter1d"),
        "norm": lambda x, axis, case: np.sqrt(dot(x, axis, case)),
        "logSumExp": log_sum_exp,
        "skewness": skewness,
        "dot": dot,
        "topK": lambda x, axis, _: np.partition(x, -2, axis)[along(axis, slice(-1, -3, -1))],
        "ewMean": ew_mean,
        "groupBy": group_means,
        "meanOfRoots": lambda x, axis, case, **where: mean(np.sqrt(floats(x)), axis, case, **where),
        "square": lambda x, axis, _: np.square(floats(x)),
    },
    "bottleneck": {
        "sum": lambda x, axis, _: bn.nansum(x, axis),
        "mean": lambda x, axis, _: bn.nanmean(x, axis),
        "variance": lambda x, axis, _: bn.nanvar(x, axis, ddof=1),
        "median": lambda x, axis, _: bn.nanmedian(x, axis),
        "movingMean": moving("move_mean"),
        "movingVariance": moving("move_var", ddof=1),
        "movingMax": moving("move_max"),
        "movingMedian": moving("move_median"),
    },
}


def lacks(peer, case):
    if peer == "numpy":
        return case["family"] == "windows" and case["skipNaN"]
    # Bottleneck takes no mask, and hands the reductions of small integers to NumPy.
    small = case["dtype"] in ("int16", "uint8") and case["family"] != "windows"
    return small or case["layout"] == "masked"


def select(peer, case):
    way = WAYS[peer].get(case["operation"])
    if way is None or lacks(peer, case):
        return None
    axis = 0 if case["layout"] == "columns" else 1

    def calls_on(x, mask=None):
        view = VIEWS.get(case["layout"], lambda x: x)(x)
        where = {} if mask is None else {"where": mask}
        return [lambda: way(view, axis, case, **where)]

    return calls_on
