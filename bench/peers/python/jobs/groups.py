import numpy as np

from .libraries import ndimage, pd


def grouped(x, keys):
    return pd.Series(x, copy=False).groupby(keys, sort=False)


def means(x, keys):
    # bincount would otherwise convert the keys twice.
    codes = keys.astype(np.intp, copy=False)
    counts = np.bincount(codes)
    present = counts > 0
    return np.bincount(codes, x)[present] / counts[present]


def stdevs(x, codes):
    counts = np.bincount(codes)
    centred = x - (np.bincount(codes, x) / counts)[codes]
    return np.sqrt(np.bincount(codes, centred * centred) / (counts - 1))


def medians(x, keys):
    """A stable sort of 16-bit keys is a radix sort."""
    order = keys.astype(np.uint16).argsort(kind="stable")
    parts = np.split(x[order], np.bincount(keys).cumsum()[:-1])
    return [np.median(part, overwrite_input=True) for part in parts if part.size]


def monthly_by_product(x, months):
    members = (months == np.arange(12)[:, None]).astype(x.dtype)
    return (members / members.sum(1, keepdims=True)) @ x.reshape(len(x), -1)


JOBS = {
    "mean by 1,000 integer keys": {
        "numpy": [means],
        "pandas": [lambda x, keys: grouped(x, keys).mean()],
    },
    "stdev by 50,000 scattered keys": {
        "numpy": [lambda x, keys: stdevs(x, np.unique(keys, return_inverse=True)[1])],
        "pandas": [
            lambda x, keys: grouped(x, keys).std(),
            lambda x, keys: stdevs(x, pd.factorize(keys)[0]),
        ],
    },
    "median by 100 keys": {
        "numpy": [medians],
        "pandas": [lambda x, keys: grouped(x, keys).median()],
    },
    "mean by 1,000 string keys": {
        "pandas": [
            lambda x, keys: grouped(x, keys).mean(),
            lambda x, keys: means(x, pd.factorize(keys)[0]),
        ],
    },
    "mean by two keys": {
        "numpy": [lambda x, first, second: means(x, first * (second.max() + 1) + second)],
        "pandas": [lambda x, first, second: grouped(x, [first, second]).mean()],
    },
    "monthly means of a float32 cube": {
        "numpy": [
            lambda x, months: np.stack([x[months == month].mean(0) for month in range(12)]),
            monthly_by_product,
        ],
        "pandas": [lambda x, months: pd.DataFrame(x.reshape(len(x), -1)).groupby(months).mean()],
    },
    "means of the zones of a float32 raster": {
        "numpy": [lambda x, zones: means(x.ravel(), zones.ravel())],
        "scipy": [lambda x, zones: ndimage.mean(x, zones, np.arange(zones.max() + 1))],
        "pandas": [lambda x, zones: grouped(x.ravel(), zones.ravel()).mean()],
    },
}
