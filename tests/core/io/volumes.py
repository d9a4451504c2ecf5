"""What the tests of files share: they run the command, and read what it converts with nibabel."""
import json
import os
import subprocess
import tempfile
from xml.etree import ElementTree

import nibabel
import numpy as np
import pytest

CLI = os.environ["VOLUMEX_CLI"]
LPS = np.diag([-1.0, -1, 1, 1])


def lacks(feature):
    return feature in os.environ.get("VOLUMEX_LEFT_OUT", "")


def needs(feature):
    if lacks(feature):
        pytest.skip(f"built without {feature}")


def run(*arguments, env=None, **options):
    return subprocess.run([CLI, *map(str, arguments)], capture_output=True, encoding="utf-8",
                          env={**os.environ, **(env or {})}, timeout=120, **options)


def succeed(*arguments, **options):
    result = run(*arguments, **options)
    assert result.returncode == 0, result.stderr
    return result


def refuse(*arguments, saying="", **options):
    result = run(*arguments, **options)
    assert result.returncode == 1, result.stdout + result.stderr
    assert result.stdout == ""
    assert result.stderr.count("\n") == 1, result.stderr
    assert saying in result.stderr
    return result.stderr


def info(*arguments, **options):
    return json.loads(succeed("info", "--json", *arguments, **options).stdout)


def voxels(*arguments):
    """The real values, indexed [x, y, z] or [x, y, z, component], and the matrix."""
    with tempfile.TemporaryDirectory() as folder:
        succeed("convert", *arguments, folder + "/out.nii")
        image = nibabel.load(folder + "/out.nii", mmap=False)
        data = np.asanyarray(image.dataobj)
    if data.dtype.names:
        data = np.stack([data[name] for name in data.dtype.names], axis=-1)
    return (data[:, :, :, 0] if data.ndim == 5 else data), image.affine


def check(path, data, matrix=None, *options):
    """The file holds just these values, in just this place."""
    found, found_matrix = voxels(path, *options)
    assert found.shape == data.shape
    np.testing.assert_array_equal(found, data)
    if matrix is not None:
        np.testing.assert_allclose(found_matrix, matrix, atol=1e-3)


def label_table(path):
    """The name and the colour of each label, as they come out in a NIfTI file."""
    with tempfile.TemporaryDirectory() as folder:
        succeed("convert", path, folder + "/out.nii")
        header = nibabel.load(folder + "/out.nii").header
    assert header.get_intent()[0] == "label"
    return {int(label.get("Key")): (label.text, tuple(float(label.get(channel))
                                                      for channel in ("Red", "Green", "Blue")))
            for label in ElementTree.fromstring(header.extensions[0].get_content()).iter("Label")}


def noise(shape=(5, 4, 3), dtype="int16", seed=1):
    generator = np.random.default_rng(seed)
    if np.dtype(dtype).kind == "f":
        return (generator.integers(-999, 999, shape) / 8).astype(dtype)
    limits = np.iinfo(dtype)
    low, high = max(limits.min, -2**31), min(limits.max, 2**31 - 1)
    return generator.integers(low, high, shape, endpoint=True).astype(dtype)


def rotation(axis, degrees):
    x, y, z = np.array(axis) / np.linalg.norm(axis)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    angle = np.radians(degrees)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def affine(linear, origin=(-31.5, 12.25, 70)):
    return nibabel.affines.from_matvec(np.array(linear, float), np.array(origin, float))


# No symmetry is left in it to hide a transposed or mirrored reading.
OBLIQUE = affine(rotation((1, 2, 3), 40) @ np.diag([0.8, 1.25, 2.5]))
TYPES = "uint8 int8 uint16 int16 uint32 int32 uint64 int64 float32 float64".split()


def numbers(values, separator=" "):
    return separator.join(repr(float(value)) for value in np.ravel(values))


def nrrd_geometry(matrix, space="left-posterior-superior", signs=(-1, -1, 1), before="", after=""):
    vectors = [f"({numbers(column, ',')})" for column in (np.diag(signs) @ matrix[:3]).T]
    return (f"space: {space}\nspace directions: {before}{' '.join(vectors[:3])}{after}\n"
            f"space origin: {vectors[3]}\n")


def write_nrrd(path, data, fields="", payload=None, encoding="raw"):
    kind = {"float32": "float", "float64": "double"}.get(data.dtype.name, data.dtype.name)
    header = (f"NRRD0005\ntype: {kind}\ndimension: {data.ndim}\n"
              f"sizes: {' '.join(map(str, data.shape))}\nencoding: {encoding}\n"
              f"endian: {'big' if data.dtype.byteorder == '>' else 'little'}\n{fields}\n")
    path.write_bytes(header.encode() + (data.tobytes("F") if payload is None else payload))
    return path


def metaimage_geometry(matrix, keys=("TransformMatrix", "Offset", "ElementSpacing")):
    lps = LPS @ matrix
    spacing = np.linalg.norm(lps[:3, :3], axis=0)
    values = ((lps[:3, :3] / spacing).T, lps[:3, 3], spacing)
    return "".join(f"{key} = {numbers(value)}\n" for key, value in zip(keys, values))


def write_metaimage(path, data, fields="", payload=None, file="LOCAL", kind="MET_SHORT"):
    header = (f"ObjectType = Image\nNDims = {data.ndim}\n"
              f"DimSize = {' '.join(map(str, data.shape))}\nElementType = {kind}\n"
              f"{fields}ElementDataFile = {file}\n")
    path.write_bytes(header.encode() + (data.tobytes("F") if payload is None else payload))
    return path
