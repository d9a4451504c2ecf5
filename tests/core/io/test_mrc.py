"""MRC and CCP4 maps, written here from the MRC2014 standard."""
import gzip
import itertools
import struct

import numpy as np
import pytest

from volumes import affine, check, info, noise, refuse, succeed, voxels

DATA = noise(dtype="float32")
ANGSTROM = 1e-7
IMOD = 1146047817


def write_mrc(path, data=DATA, mode=2, edges=(1, 2, 3), order="<", payload=None, words=()):
    """`data` is indexed along a, b and c. `words` maps a word's number, from 1, to values."""
    stored = data.transpose([edge - 1 for edge in edges])
    header = bytearray(1024)
    fields = {1: (*stored.shape, mode), 8: (10, 20, 30), 11: (20.0, 60.0, 120.0, 90.0, 90.0, 90.0),
              17: edges, 23: (1, 8), 53: (b"MAP ",), **dict(words)}
    for word, values in fields.items():
        form = "".join({int: "i", float: "f", bytes: "4s"}[type(value)] for value in values)
        struct.pack_into(order + form, header, 4 * (word - 1), *values)
    if payload is None:
        payload = stored.astype(stored.dtype.newbyteorder(order)).tobytes("F")
    path.write_bytes(header + b"symmetry" + payload)
    return path


def matrix_in_angstroms(path):
    return np.array(info(path)["matrix"])[:3] / ANGSTROM


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("mode, dtype", [(0, "int8"), (1, "int16"), (2, "float32"), (6, "uint16"),
                                         (12, "float16")])
def test_modes(tmp_path, mode, dtype, order):
    data = noise(dtype=dtype)
    check(write_mrc(tmp_path / "a.mrc", data, mode, order=order), data)


def test_every_half_float(tmp_path):
    data = np.arange(65536, dtype="uint16").view("float16").reshape(64, 32, 32)
    check(write_mrc(tmp_path / "a.mrc", data, 12), data.astype("float32"))


@pytest.mark.parametrize("mode, dtype, count", [(3, "int16", 2), (4, "float32", 2),
                                                (16, "uint8", 3)])
def test_complex_and_colour(tmp_path, mode, dtype, count):
    data = noise((count, 5, 4, 3), dtype)
    write_mrc(tmp_path / "a.mrc", data[0], mode, payload=data.tobytes("F"))
    check(tmp_path / "a.mrc", np.moveaxis(data, 0, 3))


def test_four_bits_in_rows_of_odd_length(tmp_path):
    padded = noise((6, 4, 3), "uint8") % 16
    pairs = padded[0::2] | padded[1::2] << 4
    check(write_mrc(tmp_path / "a.mrc", padded[:5], 101, payload=pairs.tobytes("F")), padded[:5])


@pytest.mark.parametrize("words, dtype", [({39: (IMOD, 0)}, "uint8"), ({39: (IMOD, 1)}, "int8"),
                                          ({20: (0.0, 255.0)}, "uint8")])
def test_the_sign_of_bytes(tmp_path, words, dtype):
    data = noise(dtype=dtype)
    check(write_mrc(tmp_path / "a.mrc", data, 0, words=words), data)


@pytest.mark.parametrize("edges", itertools.permutations((1, 2, 3)))
def test_any_order_of_axes_gives_the_same_map(tmp_path, edges):
    start = (-2, 5, 7)
    path = write_mrc(tmp_path / "a.map", edges=edges,
                     words={5: [start[edge - 1] for edge in edges]})
    found, matrix = voxels(path)
    np.testing.assert_array_equal(found, DATA)
    np.testing.assert_allclose(matrix[:3] / ANGSTROM, affine(np.diag([2, 3, 4]), (-4, 15, 28))[:3],
                               atol=1e-5)


def test_a_skewed_cell_keeps_its_lengths_and_angles(tmp_path):
    path = write_mrc(tmp_path / "a.map", edges=(3, 1, 2),
                     words={5: (3, 1, 2), 14: (80.0, 105.0, 120.0)})
    matrix = matrix_in_angstroms(path)
    a, b, c = matrix[:, :3].T / np.array([[2], [3], [4]])
    np.testing.assert_allclose(np.linalg.norm([a, b, c], axis=1), 1)
    np.testing.assert_allclose(np.degrees(np.arccos([b @ c, c @ a, a @ b])), (80, 105, 120))
    assert a[0] == pytest.approx(1) and b[2] == 0 and b[1] > 0 and c[2] > 0
    np.testing.assert_allclose(matrix[:, 3], matrix[:, :3] @ (1, 2, 3))

    for name in ("b.nii", "b.nrrd"):
        succeed("convert", path, tmp_path / name)
        saved = info(tmp_path / name)
        np.testing.assert_allclose(np.array(saved["matrix"])[:3] / ANGSTROM, matrix, atol=1e-5)
        assert not saved["oriented"]


@pytest.mark.parametrize("words, origin", [
    ({}, (1, -2, 3)), ({39: (IMOD, 0)}, (-1, 2, -3)), ({39: (IMOD, 4)}, (1, -2, 3)),
    ({53: (0,)}, (2, 3, 4)),  # from before there was an origin
])
def test_an_origin_goes_ahead_of_the_first_grid_point(tmp_path, words, origin):
    path = write_mrc(tmp_path / "a.mrc", words={5: (1, 1, 1), 50: (1.0, -2.0, 3.0), **words})
    np.testing.assert_allclose(matrix_in_angstroms(path)[:, 3], origin)


def test_a_stack_of_volumes_is_frames(tmp_path):
    data = noise((5, 4, 6), "float16")
    path = write_mrc(tmp_path / "a.mrc", data, 12, words={8: (5, 4, 3), 23: (401, 8)})
    path.write_bytes(gzip.compress(path.read_bytes()))
    check(path, data[..., 3:], None, "--frame=1")


def test_raw_labels_that_look_like_a_header(tmp_path):
    data = (np.arange(512, dtype="int32") % 3 + 1).reshape(8, 8, 8, order="F")
    (tmp_path / "a_8x8x8_int32.raw").write_bytes(data.tobytes("F"))
    check(tmp_path / "a_8x8x8_int32.raw", data)


@pytest.mark.parametrize("words, saying", [({11: (0.0,) * 6}, "no voxel size"),
                                           ({14: (10.0, 10.0, 170.0)}, "no cell")])
def test_doubts(tmp_path, words, saying):
    assert saying in info(write_mrc(tmp_path / "a.mrc", words=words))["warnings"][0]


@pytest.mark.parametrize("words, saying", [
    ({4: (7,)}, "mode 7"), ({17: (1, 1, 2)}, "damaged"), ({24: (-4,)}, "damaged"),
    ({3: (4,)}, "truncated"), ({1: (60000, 60000, 60000)}, "memory"),
])
def test_damage(tmp_path, words, saying):
    refuse("info", write_mrc(tmp_path / "a.mrc", words=words), saying=saying)
