"""NRRD, as teem writes it and by hand."""
import gzip
import subprocess

import numpy as np
import pytest

from volumes import (OBLIQUE, TYPES, check, info, needs, noise, nrrd_geometry, refuse, write_nrrd)

DATA = noise()
GEOMETRY = nrrd_geometry(OBLIQUE)


def unu(*arguments):
    subprocess.run(["teem-unu", *map(str, arguments)], check=True)


@pytest.mark.parametrize("name", ["b.nrrd", "b.nhdr"])
@pytest.mark.parametrize("encoding", ["raw", "gzip", "bzip2", "ascii", "hex"])
def test_encodings(tmp_path, name, encoding):
    needs(encoding)
    source = write_nrrd(tmp_path / "a.nrrd", DATA, GEOMETRY)
    order = "little" if encoding == "ascii" else "big"  # teem would print swapped numbers
    unu("save", "-i", source, "-f", "nrrd", "-e", encoding, "-en", order, "-o", tmp_path / name)
    check(tmp_path / name, DATA, OBLIQUE)


@pytest.mark.parametrize("dtype", TYPES)
def test_types(tmp_path, dtype):
    data = noise(dtype=dtype)
    for encoding in ("raw", "ascii"):
        unu("save", "-i", write_nrrd(tmp_path / "a.nrrd", data), "-f", "nrrd", "-e", encoding,
            "-o", tmp_path / "b.nrrd")
        check(tmp_path / "b.nrrd", data)


@pytest.mark.parametrize("space, signs, oriented", [
    ("right-anterior-superior", (1, 1, 1), True), ("RAS", (1, 1, 1), True),
    ("left-anterior-superior", (-1, 1, 1), True), ("LAS", (-1, 1, 1), True),
    ("lps", (-1, -1, 1), True), ("scanner-xyz", (1, 1, 1), False),
    ("3D-right-handed", (1, 1, 1), False), ("3D-left-handed", (-1, 1, 1), False),
])
def test_spaces(tmp_path, space, signs, oriented):
    found = info(write_nrrd(tmp_path / "a.nrrd", DATA, nrrd_geometry(OBLIQUE, space, signs)))
    np.testing.assert_allclose(found["matrix"], OBLIQUE)
    assert found["oriented"] == oriented


def test_space_with_time_and_units(tmp_path):
    data = noise((5, 4, 3, 2))
    fields = ("space: LPST\nspace directions: (1,0,0,0) ( 0, 2, 0, 0 ) (0,0,3,0) (0,0,0,9)\n"
              'space origin: (4,5,6,7)\nspace units: "cm" "cm" "cm" "s"\n')
    check(write_nrrd(tmp_path / "a.nrrd", data, fields), data[..., 1],
          [[-10, 0, 0, -40], [0, -20, 0, -50], [0, 0, 30, 60], [0, 0, 0, 1]], "--frame=1")


@pytest.mark.parametrize("shape", [(5, 4, 3), (70, 64, 30)])
@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize("kind", ["vector", "time"])
def test_the_fourth_axis_in_any_place(tmp_path, shape, place, kind):
    data = noise(shape + (3,))
    source = write_nrrd(tmp_path / "a.nrrd", data, nrrd_geometry(OBLIQUE, after=" none")
                        + f"kinds: domain domain domain {kind}\n")
    order = [0, 1, 2]
    order.insert(place, 3)
    unu("permute", "-i", source, "-p", *order, "-o", tmp_path / "b.nrrd")
    if kind == "vector":
        check(tmp_path / "b.nrrd", data, OBLIQUE)
    else:
        check(tmp_path / "b.nrrd", data[..., 2], OBLIQUE, "--frame=2")


def test_skips(tmp_path):
    raw = DATA.tobytes("F")
    for fields, encoding, payload in [
        ("byte skip: 3\n", "raw", b"abc" + raw),
        ("byte skip: -1\n", "raw", b"a\nbcd" + raw),
        ("line skip: 2\nbyteskip: 1\n", "raw", b"one\r\ntwo\nx" + raw),
        ("lineskip: 1\nbyte skip: 2\n", "gzip", b"plain\n" + gzip.compress(b"xy" + raw)),
        ("byte skip: -1\n", "gz", gzip.compress(b"xyz" + raw)),
    ]:
        check(write_nrrd(tmp_path / "a.nrrd", DATA, fields, payload, encoding), DATA)
        (tmp_path / "the data").write_bytes(payload)
        check(write_nrrd(tmp_path / "a.nhdr", DATA, fields + "data file: the data\n", b"",
                         encoding), DATA)


def test_data_left_over_is_a_warning(tmp_path):
    for extra, count in ((b"\n", 0), (b"\r\n", 0), (b"x", 1), (bytes(99), 1)):
        path = write_nrrd(tmp_path / "a.nrrd", DATA, "", DATA.tobytes("F") + extra)
        assert len(info(path)["warnings"]) == count


def test_lists_of_files(tmp_path):
    for z in range(3):
        (tmp_path / f"s{z * 5:03}.gz").write_bytes(gzip.compress(b"!" + DATA[..., z].tobytes("F")))

    def header(files):
        return write_nrrd(tmp_path / "a.nhdr", DATA, f"byte skip: 1\ndata file: {files}", b"", "gz")

    check(header("s%03d.gz 0 10 5"), DATA)
    check(header("s%03d.gz 10 0 -5 2"), DATA[..., ::-1])
    check(header("LIST\ns005.gz\n./s010.gz\ns000.gz"), DATA[..., [1, 2, 0]])
    refuse("info", header("s%03d.gz 0 15 5"), saying="s015.gz")
    refuse("info", header("s%03d.gz 0 5 5"), saying="truncated")
    refuse("info", header("s%s%n.gz 0 10 5"), saying="no list")


def test_overlapping_segments_are_series(tmp_path):
    data = noise((2, 5, 4, 3), "uint8")
    path = write_nrrd(tmp_path / "a.seg.nrrd", data, nrrd_geometry(OBLIQUE, before="none ")
                      + "kinds: list domain domain domain\nSegment0_Name:=a\n")
    assert info(path)["components"] == 2 and "overlap" in info(path)["warnings"][0]
    check(path, data[1], OBLIQUE, "--series=layer1")


@pytest.mark.parametrize("fields, saying", [
    ("byte skip: -5", "byte skip"), ("sizes: 5 4", "sizes"), ("sizes: 5 4 0", "sizes"),
    ("sizes: 5 4 4", "truncated"), ("sizes: 5 4 70000", "65,535"), ("type: block", "type"),
    ("encoding: zrl", "encoding"), ("endian: middle", "endian"), ("dimension: 99", "dimension"),
    ("encoding: gzip", "corrupt"), ("encoding: ascii", "no value"), ("nonsense", "no field"),
    ("space: sideways", "space"), ("space origin: (1,2)", "space origin"),
    ("space directions: (1,0,0) (2,0,0) (0,0,1)", "space directions"),
    ("space directions: (0,5,0,0) (0,1,0) (0,0,1)", "space directions"),
    ("data file: absent.raw", "absent.raw"), ("data file: .", "missing"),
    pytest.param("#" * (17 << 20), "16 MiB", id="long"),
])
def test_damage(tmp_path, fields, saying):
    refuse("info", write_nrrd(tmp_path / "a.nrrd", DATA, GEOMETRY + fields + "\n"), saying=saying)


def test_decimal_commas_in_the_data_are_not_misread(tmp_path):
    data = np.zeros((2, 1, 1), "float32")
    refuse("info", write_nrrd(tmp_path / "a.nrrd", data, "", b"1,5 2,5", "text"), saying="commas")


@pytest.mark.parametrize("empty_slices", [2, 3])
def test_zeros_after_the_header_are_voxels(tmp_path, empty_slices):
    data = noise((70, 70, 3))
    data[:, :, :empty_slices] = 0
    check(write_nrrd(tmp_path / "a.nrrd", data, GEOMETRY), data, OBLIQUE)


@pytest.mark.parametrize("fields, spacing, origin", [
    ("axis mins: 0 1 -6\naxis maxs: 10 2 9", [2, 0.25, 5], [1, 1.125, -3.5]),
    ("axismins: 0 0 0\naxismaxs: 2 6 9\ncenterings: node node cell", [0.5, 2, 3], [0, 0, 1.5]),
    ("axis mins: 0 nan 4\naxis maxs: 5 nan nan\nspacings: nan 3 2\nunits: \"cm\" \"mm\" \"mm\"",
     [10, 3, 2], [5, 0, 5]),
    ("axis mins: 10 0 0\naxis maxs: 0 0 inf", [2, 1, 1], [0, 0, 0]),
])
def test_the_range_of_an_axis_gives_its_spacing(tmp_path, fields, spacing, origin):
    path = write_nrrd(tmp_path / "a.nrrd", DATA, fields + "\n")
    matrix = np.reshape(info(path)["matrix"], (4, 4))
    np.testing.assert_allclose([np.diag(matrix)[:3], matrix[:3, 3]], [spacing, origin])
