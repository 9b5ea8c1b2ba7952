"""Answers requests for the Python peers, a line each; bench/harness/peers.js describes them.

A suite's module has describe(peer), which gives the version, and select(peer, workload). That gives
None where the peer cannot do the row, and otherwise a function that takes the inputs by name and
returns the list of calls to time.
"""

import importlib
import json
import math
import statistics
import sys
import time
import timeit
import warnings

import numpy as np


def take_samples(call, batch, phase, spent=0):
    timer = timeit.Timer(call)
    start = time.perf_counter()
    samples = []
    elapsed = 0
    while spent + elapsed < phase["limit"]:
        if len(samples) >= phase["calls"] and elapsed >= phase["time"]:
            break
        samples.append(timer.timeit(batch) / batch)
        elapsed = (time.perf_counter() - start) * 1000
    return samples


def first_call(call):
    """A call that had to import something is made again, so that no time includes an import."""
    modules = len(sys.modules)
    start = time.perf_counter()
    result = call()
    seconds = time.perf_counter() - start
    return (result, seconds) if len(sys.modules) == modules else first_call(call)


def measure(call, batch, sampling, path):
    """The median seconds of a call, sampled as the JavaScript side is. Writes its answer."""
    result, first = first_call(call)
    np.ascontiguousarray(result, dtype=np.float64).tofile(path)
    del result
    if first * 1000 > sampling["onceOver"]:
        return first
    take_samples(call, batch, sampling["warmup"], first * 1000)
    return statistics.median_low(take_samples(call, batch, sampling["samples"]))


def read_input(file):
    if not isinstance(file, dict):
        return file
    shape = file["shape"]
    values = np.fromfile(file["path"], file["dtype"], math.prod(shape)).reshape(shape)
    if "prefix" not in file:
        return values
    return np.array([f"{file['prefix']}{code}" for code in range(file["high"])], object)[values]


def time_peer(suite, request):
    workload = request["workload"]
    inputs = {name: read_input(file) for name, file in request["files"].items()}
    ways = []
    for index, call in enumerate(suite.select(request["peer"], workload)(**inputs)):
        path = f"{request['output']}-{index}"
        seconds = measure(call, workload["batch"], request["sampling"], path)
        ways.append({"seconds": seconds, "answer": path})
    return ways


def answer(request):
    suite, peer = importlib.import_module(request["suite"]), request["peer"]
    if "workloads" not in request:
        return time_peer(suite, request)
    supported = [suite.select(peer, workload) is not None for workload in request["workloads"]]
    return {**suite.describe(peer), "supported": supported}


if __name__ == "__main__":
    # An empty group or lane is NaN by design.
    warnings.simplefilter("ignore", RuntimeWarning)
    for line in sys.stdin:
        try:
            message = {"reply": answer(json.loads(line))}
        except Exception as error:
            message = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(message), flush=True)
