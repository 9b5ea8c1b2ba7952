"""Single calls.

A peer's module has VERSION, LACKS (an absent optional package, or None) and select(workload).
That gives None where the peer cannot do the row, and otherwise a function of
(x, axis, argument) that returns the call to time, or a list of calls.
"""

from importlib import import_module

VIEWS = {
    None: lambda x: x,
    "transposed": lambda x: x.T,
    "reversed": lambda x: x[::-1],
    "everySecond": lambda x: x[::2],
}


def describe(peer):
    module = import_module(f"calls.{peer}_peer")
    return {"version": module.VERSION, "lacks": module.LACKS}


def select(peer, workload):
    prepare = import_module(f"calls.{peer}_peer").select(workload)
    dims = workload.get("dims")
    axis = dims and (dims[0] if len(dims) == 1 else tuple(dims))

    def calls_on(x):
        calls = prepare(VIEWS[workload.get("view")](x), axis, workload.get("argument"))
        return calls if isinstance(calls, list) else [calls]

    return prepare and calls_on
