"""Writes MINC 1 with nibabel's NetCDF writer, and MINC 2 with h5py.

A variable is (dimensions, values, attributes), and its values are indexed slowest first.
"""
import h5py
import numpy as np
from nibabel.externals.netcdf import netcdf_file

from volumes import needs


def write_minc1(path, variables, version=1, unlimited=None):
    with netcdf_file(path, "w", version=version) as file:
        for name, size in zip(variables["image"][0], variables["image"][1].shape):
            file.createDimension(name, None if name == unlimited else size)
        for name, (dimensions, values, attributes) in variables.items():
            values = np.asarray(values)
            if values.dtype.kind in "iu":
                sign = "unsigned" if values.dtype.kind == "u" else "signed__"
                attributes = {"signtype": sign, **attributes}
                values = values.view(f"i{values.itemsize}")
            variable = file.createVariable(name, values.dtype.char, dimensions)
            variable[slice(len(values)) if dimensions else ...] = values
            for key, value in attributes.items():
                setattr(variable, key, value if isinstance(value, str) else np.array(value, float))
    return path


def write_minc2(path, variables, **storage):
    needs("hdf5")
    with h5py.File(path, "w") as file:
        for name, (dimensions, values, attributes) in variables.items():
            folder = "image/0" if name.startswith("image") else "dimensions"
            variable = file.create_dataset(f"minc-2.0/{folder}/{name}", data=values,
                                           **(storage if name == "image" else {}))
            for key, value in {"dimorder": ",".join(dimensions), **attributes}.items():
                # libminc writes strings of a fixed length, and scripts those of any.
                variable.attrs[key] = np.bytes_(value) if key == "dimorder" else value
    return path


def image(dimensions, values, low=None, high=None, scaled=(), **attributes):
    """With no range, the stored values are the real ones."""
    if low is None:
        limits = np.iinfo(values.dtype if values.dtype.kind in "iu" else "int8")
        low, high = float(limits.min), float(limits.max)
    return {"image": (dimensions, values, attributes),
            "image-min": (scaled, low, {}), "image-max": (scaled, high, {})}


def spaces(matrix):
    """The variables xspace, yspace and zspace, for a matrix whose columns are in that order."""
    steps = np.linalg.norm(matrix[:3, :3], axis=0) * (1, -1, 1)
    cosines = matrix[:3, :3] / steps
    starts = np.linalg.solve(cosines, matrix[:3, 3])
    return {axis + "space": ((), 0.0, {"start": starts[i], "step": steps[i], "units": "mm",
                                       "direction_cosines": cosines[:, i]})
            for i, axis in enumerate("xyz")}
