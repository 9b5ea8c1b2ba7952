"""Records what NumPy, SciPy and pandas give: python3 scripts/record-distributions.py

It records the part of each library that the interpreter has and keeps the others, so the three
need not be installed together.
"""
import importlib
import json
from pathlib import Path

import numpy as np

TARGET = Path(__file__).parent.parent / "test/fixtures/distributions.json"


def histograms(random):
    for dtype in ["float64", "float32"]:
        for bins, ends in [(10, None), (7, None), (10, (0, 1)), (30, (-0.3, 2.7)), (3, (1, 1))]:
            x = (random.integers(-5, 30, 20) / 10).astype(dtype)
            # The edges themselves, and their neighbours within the range, are the hard cases.
            edges = np.histogram_bin_edges(x, bins, ends)
            x = np.concatenate([x, edges, np.nextafter(edges[1:], edges[0])])
            weights = random.integers(1, 40, x.size) / 8
            counts, edges = np.histogram(x, bins, ends)
            yield {
                "dtype": dtype, "x": x, "bins": bins, "range": ends, "weights": weights,
                "counts": counts, "edges": edges, "slots": np.digitize(x, edges),
                "weighted": np.histogram(x, bins, ends, weights=weights)[0],
            }


def from_numpy(_, random):
    x = random.integers(-50, 50, (12, 4))
    weights = random.random(12).round(3)
    ps = [0, 0.1, 0.25, 0.5, 0.8, 1]
    return {
        "histograms": list(histograms(random)), "x": x, "weights": weights, "ps": ps,
        "quantiles": np.quantile(x, ps, axis=0, weights=weights, method="inverted_cdf"),
        "covariance": np.cov(x, rowvar=False), "correlation": np.corrcoef(x, rowvar=False),
    }


def from_scipy(_, random):
    x = random.integers(0, 5, (9, 8))
    return {"x": x, "mode": importlib.import_module("scipy.stats").mode(x, 0, keepdims=False).mode}


def from_pandas(pandas, random):
    x = random.integers(0, 12, (14, 5)).astype(float)
    x[random.random(x.shape) < 0.25] = np.nan
    frame = pandas.DataFrame(x)
    return {
        "x": x, "covariance": frame.cov().to_numpy(), "distinct": frame.nunique().to_numpy(),
        "correlation": frame.corr(min_periods=8).to_numpy(),
        "largest": [frame[column].nlargest(3).index.to_numpy() for column in frame],
    }


recorded = json.loads(TARGET.read_text()) if TARGET.exists() else {}
for name, record in [("numpy", from_numpy), ("scipy", from_scipy), ("pandas", from_pandas)]:
    try:
        library = importlib.import_module(name)
    except ImportError:
        continue
    # Weighted quantiles came with NumPy 2.
    if name != "numpy" or int(np.__version__.split(".")[0]) >= 2:
        recorded[name] = {"version": library.__version__, **record(library, np.random.default_rng(7))}

text = json.dumps(recorded, default=lambda array: array.tolist(), sort_keys=True)
TARGET.write_text(text.replace("NaN", "null") + "\n")
