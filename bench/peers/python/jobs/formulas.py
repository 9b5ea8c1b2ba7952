import numpy as np

from .libraries import bn, ne


def mean_deviation(x):
    centred = x - x.mean(1, keepdims=True)
    return np.abs(centred, out=centred).mean(1)


JOBS = {
    "root mean square down columns": {
        "numpy": [lambda x: np.sqrt(np.einsum("ij,ij->j", x, x) / len(x))],
        "bottleneck": [lambda x: np.sqrt(bn.ss(x, 0) / len(x))],
    },
    "mean absolute deviation of rows": {
        "numpy": [mean_deviation],
        "numexpr": [
            lambda x: ne.evaluate("abs(x - m)", {"x": x, "m": x.mean(1, keepdims=True)}).mean(1)
        ],
    },
}
