"""Records statistics from NumPy, SciPy and pandas.

Run it with each interpreter that has some of them: python3 scripts/record-statistics.py
"""
import importlib
import json
from pathlib import Path

import numpy as np

ROWS, COLUMNS = 40, 4


def sample(seed, gaps=False):
    """Skewed values in eighths, from a generator that no version of a library can change."""
    values = []
    for _ in range(ROWS * COLUMNS):
        seed = seed * 48271 % 2147483647
        values.append(np.nan if gaps and seed % 7 == 0 else (seed % 41) ** 2 // 8 / 8 - 3)
    return np.reshape(values, (ROWS, COLUMNS))


x, y, gappy = sample(1), sample(2), sample(3, gaps=True)
weights = np.abs(sample(4))
INPUTS = {"x": x, "y": y, "gappy": gappy, "weights": weights}


def columns(function, *arrays):
    return [function(*(array[:, i] for array in arrays)) for i in range(COLUMNS)]


def from_numpy(_numpy):
    def weighted_variance(values, shares):
        return np.cov(values, aweights=shares, ddof=0)

    yield "mean", ["x"], {"weights": "weights"}, np.average(x, 0, weights)
    yield "variance", ["x"], {"weights": "weights", "correction": 0}, columns(weighted_variance, x, weights)
    yield "countNonzero", ["x"], {}, np.count_nonzero(x, 0)
    for order in [1, 2, "Infinity"]:
        yield "norm", ["x"], {"ord": order}, np.linalg.norm(x, float(order), 0)
    yield "dot", ["x", "y"], {}, columns(np.dot, x, y)
    yield "covariance", ["x", "y"], {}, columns(lambda a, b: np.cov(a, b)[0, 1], x, y)
    yield "correlation", ["x", "y"], {}, columns(lambda a, b: np.corrcoef(a, b)[0, 1], x, y)


def from_scipy(_scipy):
    from scipy import special, stats

    yield "logSumExp", ["x"], {}, special.logsumexp(x, 0)
    for bias in [True, False]:
        yield "skewness", ["x"], {"bias": bias}, stats.skew(x, 0, bias=bias)
        yield "kurtosis", ["x"], {"bias": bias}, stats.kurtosis(x, 0, bias=bias)


def from_pandas(pandas):
    frame, other = pandas.DataFrame(gappy), pandas.DataFrame(y)
    skip = {"skipNaN": True}
    whole = frame.groupby(np.zeros(ROWS))
    yield "first", ["gappy"], skip, whole.first().iloc[0]
    yield "last", ["gappy"], skip, whole.last().iloc[0]
    yield "sum", ["gappy"], {**skip, "minCount": 35}, frame.sum(min_count=35)
    yield "skewness", ["gappy"], {**skip, "bias": False}, frame.skew()
    yield "kurtosis", ["gappy"], {**skip, "bias": False}, frame.kurt()
    yield "covariance", ["gappy", "y"], skip, [frame[i].cov(other[i]) for i in range(COLUMNS)]
    yield "correlation", ["gappy", "y"], skip, frame.corrwith(other)


def plain(values):
    """A flat list, with null for NaN."""
    return [None if np.isnan(value) else float(value) for value in np.ravel(values)]


target = Path(__file__).parent.parent / "test/fixtures/statistics.json"
recorded = json.loads(target.read_text()) if target.exists() else {"libraries": {}}
recorded["shape"] = [ROWS, COLUMNS]
recorded["inputs"] = {name: plain(values) for name, values in INPUTS.items()}
for name, record in {"numpy": from_numpy, "scipy": from_scipy, "pandas": from_pandas}.items():
    try:
        library = importlib.import_module(name)
    except ImportError:
        print(f"{name} is not installed, so its values stay as they are")
        continue
    cases = [[op, inputs, options, plain(values)] for op, inputs, options, values in record(library)]
    recorded["libraries"][name] = {"version": library.__version__, "cases": cases}
target.write_text(json.dumps(recorded) + "\n")
