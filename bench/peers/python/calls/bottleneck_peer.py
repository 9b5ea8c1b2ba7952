"""Bottleneck. Most of its reductions skip NaN, which changes nothing for data without any."""

import bottleneck as bn

VERSION = bn.__version__
LACKS = None


def reduction(reduce):
    return lambda x, axis, _: lambda: reduce(x, axis)


def moving(move, **options):
    """Its results begin with the incomplete windows, which a view leaves out."""
    return lambda x, _, window: lambda: move(x, window, **options)[window - 1 :]


OPERATIONS = {
    "sum": reduction(bn.nansum),
    "mean": reduction(bn.nanmean),
    "max": reduction(bn.nanmax),
    "variance": lambda x, axis, _: lambda: bn.nanvar(x, axis, ddof=1),
    "stdev": lambda x, axis, _: lambda: bn.nanstd(x, axis, ddof=1),
    "argmin": reduction(bn.nanargmin),
    "argmax": reduction(bn.nanargmax),
    "median": reduction(bn.median),
    "movingMean": moving(bn.move_mean),
    "movingVariance": moving(bn.move_var, ddof=1),
    "movingMax": moving(bn.move_max),
    "movingMedian": moving(bn.move_median),
}


def select(workload):
    # It takes one axis at most, and hands uint8 to NumPy.
    if workload["dtype"] == "uint8" or len(workload.get("dims", [])) > 1:
        return None
    return OPERATIONS.get(workload["operation"])
