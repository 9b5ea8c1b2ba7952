"""Has xarray write test/fixtures/xarray.zarr, and records what it reads back in xarray.json.

Run it from the root of the repository, with a Python that has xarray and zarr 2.
"""
import json
import shutil
import warnings

import numpy as np
import xarray as xr

STORE = "test/fixtures/xarray.zarr"
nan = np.nan

# Each variable is its values, its attributes, and the encoding that it is stored with.
VARIABLES = {
    "filled": ([10, nan, 20, 0, 30], {}, {"dtype": "int16", "_FillValue": -9999}),
    "packed": (
        [281, nan, 283, 285],
        {},
        {"dtype": "int16", "scale_factor": 0.01, "add_offset": 280, "_FillValue": -32768},
    ),
    "scaled": ([0.5, 1.25, 3], {}, {"dtype": "uint8", "scale_factor": 0.25, "_FillValue": 255}),
    "shifted": ([1001, 1002, 1004], {}, {"dtype": "int8", "add_offset": 1000}),
    "zero_fill": ([4, nan, 8], {}, {"dtype": "uint8", "_FillValue": 0}),
    "no_fill": (np.array([0, 4, 8], "int16"), {}, {}),
    "single": (np.array([1.5, nan, 2.5], "float32"), {}, {"_FillValue": 1e20}),
    "double": ([1.5, nan, 0], {}, {}),
    "half": (np.array([1.5, nan, 2.5, 8], "float16"), {}, {"_FillValue": -9999}),
    "missing": (np.array([1, -1, 3, -2], "int32"), {"missing_value": [-1, -2]}, {}),
    "missing_single": (np.array([1, -999.9, 3], "float32"), {"missing_value": -999.9}, {}),
    "long": (np.array([5, -9223372036854775806, 7], "int64"), {}, {"_FillValue": -9223372036854775806}),
    "unsigned": (np.array([-56, -1, 3], "int8"), {"_Unsigned": "true", "_FillValue": -1}, {}),
    "grid": (
        [[271.5, nan, 280], [nan, nan, 290.25], [300, nan, 285.5]],
        {},
        {"dtype": "int16", "scale_factor": 0.25, "add_offset": 273, "_FillValue": -32767},
    ),
}

dataset, encodings = xr.Dataset(), {}
for name, (values, attributes, encoding) in VARIABLES.items():
    values = np.asarray(values)
    dataset[name] = ([f"{name}_{dim}" for dim in range(values.ndim)], values, attributes)
    encodings[name] = {"chunks": (2,) * values.ndim, **encoding}

warnings.simplefilter("ignore", xr.SerializationWarning)
shutil.rmtree(STORE, ignore_errors=True)
dataset.to_zarr(STORE, encoding=encodings, consolidated=False)

decoded = xr.open_zarr(STORE, consolidated=False, chunks=None)
read = {
    name: [None if np.isnan(value) else float(value) for value in decoded[name].values.ravel()]
    for name in VARIABLES
}
with open("test/fixtures/xarray.json", "w") as file:
    json.dump(read, file)
    file.write("\n")
