"""Records pandas's exponential, centred and paired windows: python3 scripts/record-windows.py"""
import json
from pathlib import Path

import numpy as np
import pandas as pd

random = np.random.default_rng(11)
a, b = (pd.Series(random.integers(-500, 500, 24), dtype=float) for _ in range(2))
a[[0, 5, 11, 12, 13]] = np.nan
b[[7, 12]] = np.nan
cases = []


def plain(series):
    return [None if np.isnan(value) else float(f"{value:.14g}") for value in series]


def record(name, options, results, window=None):
    case = {"name": name, "window": window, "options": options, "results": plain(results)}
    cases.append(json.dumps(case))


for option, value in [("alpha", 0.3), ("alpha", 1), ("span", 7), ("halfLife", 2.5)]:
    for adjust in [True, False]:
        options = {option: value, "adjust": adjust}
        ewm = a.ewm(**{option.lower(): value}, adjust=adjust)
        record("ewMean", options, ewm.mean())
        record("ewVariance", options, ewm.var())
        record("ewStdev", {**options, "bias": True}, ewm.std(bias=True))

for window in [4, 5, 30]:
    options = {"center": True, "minCount": 3}
    rolling = a.rolling(window, min_periods=3, center=True)
    for name, method in [("Sum", "sum"), ("Stdev", "std"), ("Max", "max"), ("Median", "median")]:
        record(f"moving{name}", options, getattr(rolling, method)(), window)
    record("movingCovariance", options, rolling.cov(b), window)
    record("movingCorrelation", options, rolling.corr(b), window)

head = json.dumps({"pandas": pd.__version__, "a": plain(a), "b": plain(b)})[:-1]
rows = ",\n".join(cases)
target = Path(__file__).parent.parent / "test/fixtures/windows.json"
target.write_text(f'{head}, "cases": [\n{rows}\n]}}\n')
