"""Records NumPy's 13 quantile methods: python3 scripts/record-quantiles.py"""
import json
from pathlib import Path

import numpy as np

METHODS = """inverted_cdf averaged_inverted_cdf closest_observation interpolated_inverted_cdf hazen
weibull linear median_unbiased normal_unbiased lower higher midpoint nearest""".split()
PS = [0, 0.01, 0.05, 0.1, 0.125, 0.25, 0.3, 1 / 3, 0.375, 0.5, 0.625, 0.7, 0.75, 0.9, 0.99, 1]

random = np.random.default_rng(7)
cases = []
for n in [1, 2, 3, 4, 5, 8, 10, 21, 100]:
    values = random.integers(-500, 500, n)
    results = {method: np.quantile(values, PS, method=method).tolist() for method in METHODS}
    cases.append(json.dumps({"values": values.tolist(), "results": results}))

rows = ",\n".join(cases)
target = Path(__file__).parent.parent / "test/fixtures/quantiles.json"
target.write_text(f'{{"numpy": "{np.__version__}", "ps": {json.dumps(PS)}, "cases": [\n{rows}\n]}}\n')
