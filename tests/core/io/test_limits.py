"""Every stated limit is refused by a process that may have 2 GiB and 10 seconds of CPU.

Files that must be huge are sparse, so the promise of their headers is kept at no cost.
"""
import bz2
import gzip
import os
import resource
import struct
import zlib
from pathlib import Path

import nibabel
import numpy as np
import pytest

import dicoms
from volumes import info, needs, refuse

GIB = 1 << 30
TEXT_LIMIT = 16 << 20
TRIANGLES = "100 million triangles"


def cap():
    # The sanitizers reserve terabytes, and are many times slower.
    if not os.environ.get("VOLUMEX_SANITIZED"):
        resource.setrlimit(resource.RLIMIT_AS, (2 * GIB, 2 * GIB))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def refuse_capped(*arguments, saying):
    refuse(*arguments, saying=saying, preexec_fn=cap)


def needs_cap():
    if os.environ.get("VOLUMEX_SANITIZED"):
        pytest.skip("a sanitizer cannot run under a cap")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("cube.nii", nifti(2, 2, 2), 8)


def write(name, start, zeros=0):
    with open(name, "wb") as file:
        file.write(start.encode() if isinstance(start, str) else start)
        file.truncate(file.tell() + zeros)
    return name


def nifti(*size, kind=nibabel.Nifti2Header):
    header = kind()
    header.set_data_dtype("uint8")
    header.set_data_shape(size)
    header["vox_offset"] = header.single_vox_offset
    return header.binaryblock + bytes(4)


def nrrd(x, y, z, encoding="raw", more=""):
    return (f"NRRD0005\ntype: uint8\ndimension: 3\nsizes: {x} {y} {z}\nencoding: {encoding}\n"
            f"{more}\n").encode()


def metaimage(x, y, z, more=""):
    return (f"ObjectType = Image\nNDims = 3\nDimSize = {x} {y} {z}\nElementType = MET_UCHAR\n"
            f"{more}ElementDataFile = LOCAL\n").encode()


def tiff(x, y, z, text="", compression=1):
    """One page, after which ImageJ lets the others follow."""
    needs("tiff")
    text = f"ImageJ=1\nimages={z}\n{text}\0".encode()
    start = 8 + 2 + 9 * 12 + 4
    tags = {256: x, 257: y, 258: 8, 259: compression, 262: 1, 273: start + len(text), 278: y,
            279: x * y % 2**32}
    entries = sorted([(tag, 4, 1, value) for tag, value in tags.items()]
                     + [(270, 2, len(text), start)])
    return (struct.pack("<4sIH", b"II*", 8, 9)
            + b"".join(struct.pack("<2H2I", *entry) for entry in entries) + bytes(4) + text)


def png(x, y, chunks=(), rows=b""):
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
        for body in [b"IHDR" + struct.pack(">2I5B", x, y, 8, 0, 0, 0, 0), *chunks,
                     b"IDAT" + zlib.compress(rows), b"IEND"])


def dicom(x, y, z, compressed=False):
    """Its pixel data is missing."""
    needs("dicom")
    path = dicoms.write(Path("a"), np.zeros((1, 1), "uint8"), Columns=x, Rows=y, NumberOfFrames=z)
    plain, rle = b"1.2.840.10008.1.2.1\0", b"1.2.840.10008.1.2.5\0"
    return path.read_bytes().replace(plain, rle if compressed else plain)


HEADERS = {"nifti": nifti, "nrrd": nrrd, "metaimage": metaimage, "tiff": tiff}
PACKERS = {"plain": bytes, "gzip": gzip.compress, "bzip2": bz2.compress}
each_format = pytest.mark.parametrize("header", HEADERS.values(), ids=HEADERS)
each_packer = pytest.mark.parametrize("packer", PACKERS)


def pack(packer, data):
    if packer == "bzip2":
        needs("bzip2")
    return PACKERS[packer](data)


def bomb(packer, start, filler, size):
    """Members may follow each other, so a mebibyte need be compressed only once."""
    return pack(packer, start) + pack(packer, filler * ((1 << 20) // len(filler))) * (size >> 20)


@each_format
@pytest.mark.parametrize("size", [(65536, 1, 1), (1, 65536, 1), (1, 1, 65536), (2**30, 2**30, 9)])
def test_voxels_a_side(header, size):
    refuse_capped("info", write("a", header(*size), 65536), saying="65,535 voxels a side")


@each_format
def test_the_longest_side_loads(header):
    found = info(write("a", header(65535, 1, 1), 65535), preexec_fn=cap)
    assert found["size"] == [65535, 1, 1]


def test_voxels_a_side_without_a_header():
    refuse_capped("info", write("a_65536x1x1.raw", b"", 65536), saying="65,535 voxels a side")
    refuse_capped("info", write("a.raw", b"", 65536), "--raw-size=65536x1x1", saying="65,535")
    refuse_capped("info", write("a", dicom(1, 1, 65536), 65536), saying="65,535 voxels a side")


@each_format
@each_packer
def test_the_memory_of_the_machine(header, packer):
    refuse_capped("info", write("a", pack(packer, header(65535, 65535, 65535))),
                  saying="this machine has")


def test_the_memory_of_the_machine_in_other_formats():
    refuse_capped("info", write("a_65535x65535x65535.raw", b"0"), saying="this machine has")
    refuse_capped("info", write("a", nifti(32767, 32767, 32767, kind=nibabel.Nifti1Header)),
                  saying="this machine has")


@pytest.mark.parametrize("header", [*HEADERS.values(), dicom], ids=[*HEADERS, "dicom"])
@each_packer
def test_a_header_that_promises_too_much(header, packer):
    """3.1 GB, so that asking for the memory would give another message."""
    refuse_capped("info", write("a", pack(packer, header(1024, 1024, 3000) + bytes(99))),
                  saying="truncated")


@pytest.mark.parametrize("header", [*HEADERS.values(), dicom], ids=[*HEADERS, "dicom"])
def test_a_volume_that_is_too_big_for_the_cap(header):
    needs_cap()
    refuse_capped("info", write("a", header(1024, 1024, 2100), 2100 << 20), saying="memory")


def test_raw_data_that_is_too_big_for_the_cap():
    needs_cap()
    refuse_capped("info", write("a_1024x1024x2100.raw", b"", 2100 << 20), saying="memory")


@pytest.mark.parametrize("packer", ["gzip", "bzip2"])
def test_bombs_of_voxels(packer):
    needs_cap()
    for start in nifti(1024, 1024, 4000), nrrd(1024, 1024, 4000), metaimage(1024, 1024, 4000):
        refuse_capped("info", write("a", bomb(packer, start, b"\0", 4 * GIB)), saying="memory")
    zeros = bomb(packer, b"\0", b"\0", 4 * GIB)
    refuse_capped("info", write("a", nrrd(1024, 1024, 4000, packer) + zeros), saying="memory")
    refuse_capped("info", write("a_1024x1024x4000.raw.gz", zeros), saying="memory")


@pytest.mark.parametrize("packer", ["gzip", "bzip2"])
def test_a_bomb_after_the_voxels_is_not_unpacked(packer):
    found = info(write("a", bomb(packer, nifti(2, 2, 2), b"\0", 8 * GIB)), preexec_fn=cap)
    assert "more data" in found["warnings"][0]


def test_bombs_in_pictures():
    text = b"zTXtComment\0\0" + zlib.compress(b" " * 7000000)
    assert info(write("a", png(1, 1, [text] * 990, bytes(2))), preexec_fn=cap)["size"] == [1, 1, 1]
    refuse_capped("info", write("a", png(16384, 16384)), saying="truncated")
    needs_cap()
    refuse_capped("info", write("a", tiff(50000, 50000, 1, compression=8), 3 << 20),
                  saying="memory")


@each_packer
@pytest.mark.parametrize("start, filler", [
    (b"NRRD0005\n", b"#" * 63 + b"\n"), (b"NRRD0005\n#", b"#"),
    (b"ObjectType = Image\nNDims = 3\n", b"Comment = " + b"-" * 53 + b"\n")],
    ids=["nrrd", "one-line", "metaimage"])
def test_the_text_of_a_header(packer, start, filler):
    size = 17 << 20 if packer == "plain" else 4 * GIB
    refuse_capped("info", write("a", bomb(packer, start, filler, size)), saying="16 MiB")


def test_the_text_of_other_headers():
    for form in "ascii", "binary_little_endian":
        text = f"ply\nformat {form} 1.0\ncomment {'-' * TEXT_LIMIT}\nend_header\n"
        refuse_capped("info", write("a", text), saying="16 MiB")
    refuse_capped("info", write("a", tiff(1, 1, 1, "-" * TEXT_LIMIT), 1), saying="16 MiB")


def refuse_function(path, saying):
    refuse_capped("render", "cube.nii", "-o", "a.png", "--tf", path, saying=saying)


@pytest.mark.parametrize("suffix", "vlxtf vp json xml clut lut ctbl txt csv tsv label".split())
def test_the_text_of_a_transfer_function(suffix):
    refuse_function(write("a." + suffix, "1", TEXT_LIMIT), "16.0\N{NO-BREAK SPACE}MiB")


def test_a_transfer_function_with_no_end():
    refuse_function("/dev/zero", "16.0\N{NO-BREAK SPACE}MiB")


@pytest.mark.parametrize("depth", [65, 2000000])
@pytest.mark.parametrize("opening, closing", [("[", "]"), ('{"a":', "}")])
def test_json_nesting(depth, opening, closing):
    refuse_function(write("a.json", opening * depth + "1" + closing * depth), "more than 64 deep")


@pytest.mark.parametrize("name, start, zeros", [
    ("a.stl", struct.pack("<80xI", 10**8 + 1), 50 * (10**8 + 1)),
    ("a.ply", "ply\nformat binary_little_endian 1.0\nelement face 100000001\n", 3 * GIB),
    ("a.ply", "ply\nformat ascii 1.0\nelement face 100000001\n", 3 * GIB),
    ("a.ase", "*3DSMAX_ASCIIEXPORT 200\n*GEOMOBJECT {\n*MESH {\n*MESH_NUMFACES 100000001\n",
     3 * GIB)], ids=["stl", "binary-ply", "text-ply", "ase"])
def test_triangles(name, start, zeros):
    write(name, start, zeros)
    refuse_capped("info", name, saying=TRIANGLES)
    for option in f"--surface={name}", f"--keep=mesh:{name}":
        refuse_capped("render", "cube.nii", "-o", "a.png", option, saying=TRIANGLES)


def test_triangles_of_a_terrain():
    refuse_capped("render", "-o", "a.png", "--terrain", write("a", nifti(7100, 7100, 1), 7100**2),
                  saying=TRIANGLES)


def test_pixels_a_side():
    for size in (16385, 1), (1, 16385), (2**31 - 1, 2**31 - 1):
        refuse_capped("info", write("a", png(*size)), saying="16,384 pixels a side")
        refuse_capped("render", "cube.nii", "-o", "a.png", "--size=%dx%d" % size,
                      saying="16384 pixels a side")
    assert info(write("a", png(16384, 1, rows=bytes(16385))), preexec_fn=cap)["size"][0] == 16384


def test_a_compressed_dicom_file():
    refuse_capped("info", write("a", dicom(32768, 32768, 4, compressed=True), 65536),
                  saying="4 GiB once decoded")


def test_dicom_frames():
    refuse_capped("info", write("a", dicom(1, 1, 10**6 + 1), 10**6), saying="a million frames")


def test_a_folder_of_dicom_frames_that_is_too_big_for_the_cap():
    needs_cap()
    frames = dicom(1, 1, 10**6)
    os.mkdir("series")
    for number in range(12):
        write(f"series/{number}", frames, 10**6)
    refuse_capped("info", "series", saying="memory")
