"""MetaImage, by hand."""
import zlib

import numpy as np
import pytest

from volumes import OBLIQUE, TYPES, check, info, metaimage_geometry, noise, refuse, write_metaimage

DATA = noise()
GEOMETRY = metaimage_geometry(OBLIQUE)
NAMES = "UCHAR CHAR USHORT SHORT ULONG INT ULONG_LONG LONG_LONG FLOAT DOUBLE".split()


@pytest.mark.parametrize("dtype, name", zip(TYPES, NAMES))
def test_types(tmp_path, dtype, name):
    data = noise(dtype=dtype)
    check(write_metaimage(tmp_path / "a.mha", data, "ElementByteOrderMSB = True\n",
                          data.byteswap().tobytes("F"), kind="MET_" + name), data)


def test_the_matrix_lists_one_axis_after_another_in_lps(tmp_path):
    fields = "TransformMatrix = 0 1 0 0 0 1 1 0 0\nOffset = 1 2 3\nElementSpacing = 4 5 6\n"
    check(write_metaimage(tmp_path / "a.mha", DATA, fields), DATA,
          [[0, 0, -6, -1], [-4, 0, 0, -2], [0, 5, 0, 3], [0, 0, 0, 1]])


@pytest.mark.parametrize("keys", [("TransformMatrix", "Offset", "ElementSpacing"),
                                  ("Rotation", "Position", "ElementSize"),
                                  ("Orientation", "Origin", "ElementSpacing")])
def test_synonyms(tmp_path, keys):
    check(write_metaimage(tmp_path / "a.mha", DATA, metaimage_geometry(OBLIQUE, keys)), DATA,
          OBLIQUE)


def test_encodings_and_files(tmp_path):
    raw, path = DATA.tobytes("F"), tmp_path / "a.mhd"
    text = " ".join(map(str, DATA.ravel("F"))).encode()
    for fields, payload in [("CompressedData = True\n", zlib.compress(raw)),
                            ("BinaryData = False\n", text), ("HeaderSize = -1\n", b"abc" + raw)]:
        check(write_metaimage(path, DATA, fields, payload), DATA)
        (tmp_path / "my data").write_bytes(payload)
        check(write_metaimage(path, DATA, fields, b"", "my data"), DATA)

    for z in range(3):
        (tmp_path / f"s.{z + 1:02}").write_bytes(b"12345" + DATA[..., z].tobytes("F"))
    for files in ("s.%02d 1 3 1", "s.%02d", "LIST 2D\ns.01\ns.02\ns.03"):
        check(write_metaimage(path, DATA, "HeaderSize = 5\n", b"", files), DATA)


def test_crlf_before_the_data(tmp_path):
    data = np.full((5, 4, 3), 0x0a0d, "int16")
    path = write_metaimage(tmp_path / "a.mha", data, GEOMETRY, b"")
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n") + data.tobytes())
    check(path, data, OBLIQUE)


def test_other_dimensions(tmp_path):
    flat, timed, colour = noise((5, 4)), noise((5, 4, 3, 2)), noise((3, 5, 4, 3))
    path = tmp_path / "a.mha"
    check(write_metaimage(path, flat, "TransformMatrix = 0 1 -1 0\nOffset = 1 2\n"),
          flat[..., None], [[0, 1, 0, -1], [-1, 0, 0, -2], [0, 0, 1, 0], [0, 0, 0, 1]])
    check(write_metaimage(path, timed), timed[..., 1], None, "--frame=1")
    check(write_metaimage(path, DATA, "ElementNumberOfChannels = 3\n", colour.tobytes("F")),
          np.moveaxis(colour, 0, 3))


def test_orientation_by_letters_alone_is_a_warning(tmp_path):
    found = info(write_metaimage(tmp_path / "a.mha", DATA, "AnatomicalOrientation = LPI\n"))
    assert found["matrix"] == np.eye(4).tolist() and "left and right" in found["warnings"][0]


@pytest.mark.parametrize("fields, saying", [
    ("DimSize = 5 4", "DimSize"), ("DimSize = 5 4 9", "truncated"), ("NDims = 0", "NDims"),
    ("ElementType = MET_STRING", "ElementType"), ("ObjectType = Tube", "Tube"),
    ("TransformMatrix = 1 0 0 0 1 0", "TransformMatrix"), ("CompressedData = True", "corrupt"),
    ("TransformMatrix = 1 0 0 1 0 0 0 0 1", "singular"), ("Offset = 1 2 x", "Offset"),
])
def test_damage(tmp_path, fields, saying):
    refuse("info", write_metaimage(tmp_path / "a.mha", DATA, fields + "\n"), saying=saying)


@pytest.mark.parametrize("empty_slices", [2, 3])
def test_zeros_after_the_header_are_voxels(tmp_path, empty_slices):
    data = noise((70, 70, 3))
    data[:, :, :empty_slices] = 0
    check(write_metaimage(tmp_path / "a.mha", data, GEOMETRY), data, OBLIQUE)
