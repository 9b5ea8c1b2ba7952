"""Answers one request for one Python peer; bench/compare/peers.js describes the exchange.

A peer's module has VERSION, LACKS (an absent optional package, or None) and select(workload).
That gives None where the peer cannot do the row, and otherwise a function of
(x, axis, argument) that returns the call to time, or a list of calls.
"""

import importlib
import json
import math
import statistics
import sys
import time
import timeit

import numpy as np

VIEWS = {
    None: lambda x: x,
    "transposed": lambda x: x.T,
    "reversed": lambda x: x[::-1],
    "everySecond": lambda x: x[::2],
}


def take_samples(call, batch, milliseconds, iterations):
    timer = timeit.Timer(call)
    deadline = time.perf_counter() + milliseconds / 1000
    samples = []
    while len(samples) < iterations or time.perf_counter() < deadline:
        samples.append(timer.timeit(batch) / batch)
    return samples


def measure(call, batch, sampling, path):
    """The median seconds of a call, sampled as the JavaScript side is. Writes its answer."""
    start = time.perf_counter()
    result = call()
    first_run = time.perf_counter() - start
    np.asarray(result, dtype=np.float64).tofile(path)
    del result
    for plan in sampling:
        if first_run * 1000 < plan["firstRunUnder"]:
            take_samples(call, batch, plan["warmupTime"], plan["warmupIterations"])
            return statistics.median(take_samples(call, batch, plan["time"], plan["iterations"]))
    return first_run


def time_peer(peer, request):
    workload = request["workload"]
    shape, dims = workload["shape"], workload.get("dims")
    whole = np.fromfile(request["input"], workload["dtype"], math.prod(shape)).reshape(shape)
    axis = dims and (dims[0] if len(dims) == 1 else tuple(dims))
    x = VIEWS[workload.get("view")](whole)
    calls = peer.select(workload)(x, axis, workload.get("argument"))
    ways = []
    for index, call in enumerate(calls if isinstance(calls, list) else [calls]):
        path = f"{request['output']}-{index}"
        seconds = measure(call, workload["batch"], request["sampling"], path)
        ways.append({"seconds": seconds, "answer": path})
    return ways


def describe(peer, request):
    supported = [peer.select(workload) is not None for workload in request["workloads"]]
    return {"version": peer.VERSION, "lacks": peer.LACKS, "supported": supported}


if __name__ == "__main__":
    chosen = importlib.import_module(f"{sys.argv[1]}_peer")
    asked = json.loads(sys.argv[2])
    print(json.dumps((describe if "workloads" in asked else time_peer)(chosen, asked)))
