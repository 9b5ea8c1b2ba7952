import numpy as np

from .libraries import bn


def packed_by_mask(x, missing, scale, offset):
    return x[x != missing].mean() * scale + offset


def packed_by_correction(x, missing, scale, offset):
    gaps = np.count_nonzero(x == missing)
    return (x.sum(dtype=np.int64) - missing * gaps) / (x.size - gaps) * scale + offset


def with_validity(mean):
    def way(x, validity):
        return mean(x, np.unpackbits(validity, count=x.size, bitorder="little").view(bool))

    return way


JOBS = {
    "mean of packed int16 with a fill value": {"numpy": [packed_by_mask, packed_by_correction]},
    "mean of an Arrow column with 5% nulls": {
        "numpy": [
            with_validity(lambda x, valid: x.mean(where=valid)),
            with_validity(lambda x, valid: np.einsum("i,i", x, valid) / np.count_nonzero(valid)),
        ],
        "bottleneck": [with_validity(lambda x, valid: bn.nanmean(np.where(valid, x, np.nan)))],
    },
}
