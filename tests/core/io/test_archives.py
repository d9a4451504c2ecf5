"""Archives, as zipfile and tarfile write them."""
import gzip
import io
import os
import signal
import struct
import subprocess
import tarfile
import time
import zipfile

import nibabel
import numpy as np
import pytest
import tifffile
from pydicom import uid

from dicoms import write_series
from test_dicom import compress
from volumes import (CLI, OBLIQUE, check, info, needs, noise, nrrd_geometry, refuse, succeed,
                     write_nrrd)

DATA = noise((6, 4, 5))
JUNK = {"__MACOSX/scan/._0": b"\0\5\26\7" + bytes(200), "scan/.DS_Store": b"junk",
        "VIEWER/viewer.exe": b"MZ" + noise((90000,), "uint8").tobytes(), "README.txt": b"1 read me"}


@pytest.fixture(autouse=True)
def built_with_libarchive():
    needs("archive")


def files_in(folder, below=""):
    return {below + path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def nifti(data=DATA):
    return nibabel.Nifti1Image(data, OBLIQUE).to_bytes()


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return path


def write_tar(path, members, packing=""):
    with tarfile.open(path, "w:" + packing) as archive:
        for name, contents in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(contents)
            archive.addfile(member, io.BytesIO(contents))
    return path


def write_iso(path, members):
    """ECMA-119, with all files in the top folder and each in a sector."""
    def both(number, code="I"):
        return struct.pack("<" + code, number) + struct.pack(">" + code, number)

    def record(name, sector, size, flags=0):
        body = (b"\0" + both(sector) + both(size) + bytes([100, 1, 1, 0, 0, 0, 0, flags, 0, 0])
                + both(1, "H") + bytes([len(name)]) + name + bytes(1 - len(name) % 2))
        return bytes([len(body) + 1]) + body

    root, count = record(b"\0", 20, 2048, 2), max(21 + len(members), 32)
    primary = (b"\1CD001\1\0" + b" " * 64 + bytes(8) + both(count) + bytes(32) + both(1, "H") * 2
               + both(2048, "H") + both(10) + struct.pack("<2I", 18, 0) + struct.pack(">2I", 19, 0)
               + root + b" " * 623 + (b"0" * 16 + b"\0") * 4 + b"\1")
    listing = root + record(b"\1", 20, 2048, 2) + b"".join(
        record(f"IM{number}.;1".encode(), 21 + number, len(contents))
        for number, contents in enumerate(members.values()))
    sectors = [b""] * 16 + [primary, b"\xffCD001\1", b"", b"", listing, *members.values()]
    sectors += [b""] * (count - len(sectors))
    path.write_bytes(b"".join(part.ljust(2048, b"\0") for part in sectors))
    return path


@pytest.fixture
def slices(tmp_path):
    needs("dicom")
    write_series(tmp_path / "slices", DATA, OBLIQUE)
    return files_in(tmp_path / "slices", "scan/Série 1/")


@pytest.mark.parametrize("kind", ["zip", "", "gz", "bz2", "xz", "iso"])
def test_a_series_among_other_files(tmp_path, slices, kind):
    path = tmp_path / ("study.tar.bz2" if kind == "bz2" else "study")
    if kind == "iso":
        write_iso(path, slices)
    elif kind == "zip":
        write_zip(path, {**JUNK, **slices})
    else:
        write_tar(path, {**JUNK, **slices}, kind)
    check(path, DATA, OBLIQUE)
    assert info(path, env={"LC_ALL": "C"})["warnings"] == []


@pytest.mark.parametrize("form", ["rle", "deflated", "gzipped"])
def test_slices_that_are_packed_themselves(tmp_path, form):
    needs("dicom")
    syntax = {"deflated": uid.DeflatedExplicitVRLittleEndian}.get(form, uid.ExplicitVRLittleEndian)
    for path in write_series(tmp_path / "slices", DATA, OBLIQUE, syntax=syntax):
        if form == "rle":
            compress(path, form)
        elif form == "gzipped":
            path.write_bytes(gzip.compress(path.read_bytes()))
    check(write_zip(tmp_path / "a.zip", files_in(tmp_path / "slices")), DATA, OBLIQUE)


def test_from_a_pipe(tmp_path, slices):
    with subprocess.Popen(["cat", write_zip(tmp_path / "a.zip", slices)],
                          stdout=subprocess.PIPE) as cat:
        assert info("/dev/stdin", stdin=cat.stdout)["size"] == [6, 4, 5]


def test_one_volume_stands_for_its_archive(tmp_path):
    series = noise((6, 4, 5, 3))
    path = write_zip(tmp_path / "a.zip", {**JUNK, "x/fmri.nii.gz": gzip.compress(nifti(series))})
    check(path, series[..., 2], OBLIQUE, "--frame=2")
    assert info(path)["series"] == []
    rows = succeed("measure", path, "--position=-31.5,12.25,70", "--over-time").stdout.splitlines()
    assert [float(row.split()[3]) for row in rows[1:]] == list(series[0, 0, 0])


@pytest.mark.parametrize("write", [write_zip, write_tar])
def test_a_header_finds_its_data_in_the_archive_and_nowhere_else(tmp_path, write):
    big = noise((60, 40, 30))
    (tmp_path / "outside.raw").write_bytes(big.tobytes("F"))

    def pack(name):
        fields = nrrd_geometry(OBLIQUE) + f"data file: {name}\n"
        header = write_nrrd(tmp_path / "h", big, fields, b"").read_bytes()
        return write(tmp_path / "a", {"d/Big.RAW": big.tobytes("F"), "d/a.nhdr": header})

    check(pack("big.raw"), big, OBLIQUE)
    for name in (tmp_path / "outside.raw", "../../outside.raw"):
        refuse("info", pack(name), saying="missing")


def test_analyze_pairs_and_pictures(tmp_path):
    (tmp_path / "pair").mkdir()
    nibabel.Nifti1Pair(DATA, OBLIQUE).to_filename(tmp_path / "pair/a.img")
    check(write_zip(tmp_path / "a.zip", files_in(tmp_path / "pair")), DATA, OBLIQUE)
    needs("tiff")
    (tmp_path / "stack").mkdir()
    for z in range(5):
        tifffile.imwrite(tmp_path / f"stack/z{z}.tif", DATA[..., z].T)
    check(write_zip(tmp_path / "b.zip", files_in(tmp_path / "stack", "stack/")), DATA)
    tifffile.imwrite(tmp_path / "pages.tif", DATA.T, photometric="minisblack")
    check(write_zip(tmp_path / "c.zip", {"pages.tif": (tmp_path / "pages.tif").read_bytes()}), DATA)


def test_several_volumes_are_series(tmp_path):
    mask = (DATA > 0).astype("uint8")
    path = write_zip(tmp_path / "a.zip", {"a_seg.nii": nifti(mask), "scout.nii": nifti(DATA[:2]),
                                          "a.nii": nifti(), "cut.nii": nifti()[:100]})
    check(path, DATA)
    check(path, mask, None, "--series=a_seg.nii")
    listed = {series["id"]: series for series in info(path)["series"]}
    assert (listed["a_seg.nii"]["kind"], listed["a_seg.nii"]["image"]) == ("labels", "a.nii")
    assert listed["scout.nii"]["size"] == [2, 4, 5]
    refuse("info", path, "--series=cut.nii", saying="cut.nii: The file is truncated")


def test_no_name_reaches_the_disk(tmp_path):
    work = tmp_path / "work/deep"
    work.mkdir(parents=True)
    path = tmp_path / "a.tar"
    write_tar(path, {"../escaped.nii": nifti(), str(tmp_path / "absolute"): b"text"})
    with tarfile.open(path, "a") as archive:
        link = tarfile.TarInfo("link.nii")
        link.type, link.linkname = tarfile.SYMTYPE, str(path)
        archive.addfile(link)
    before = sorted(tmp_path.rglob("*"))
    assert info(path, cwd=work, env={"TMPDIR": str(work)})["size"] == [6, 4, 5]
    assert sorted(tmp_path.rglob("*")) == before


def test_a_killed_reading_leaves_nothing(tmp_path, slices):
    (tmp_path / "tmp").mkdir()
    helper = tmp_path / "helper"
    helper.write_text(f"#!/bin/sh\ntouch {tmp_path}/asked\nexec cat >/dev/null 3>&1\n")
    helper.chmod(0o755)
    with subprocess.Popen([CLI, "info", write_zip(tmp_path / "a.zip", slices)], env={
            **os.environ, "TMPDIR": str(tmp_path / "tmp"),
            "VOLUMEX_DICOM_HELPER": str(helper)}) as command:
        while not (tmp_path / "asked").exists() and command.poll() is None:
            time.sleep(0.01)
        command.kill()
    assert command.returncode == -signal.SIGKILL
    assert list((tmp_path / "tmp").iterdir()) == []


def claim_size(path, size):
    """Makes the one member of a zip say that it is this large."""
    raw = bytearray(path.read_bytes())
    struct.pack_into("<I", raw, 22, size)
    struct.pack_into("<I", raw, raw.rindex(b"PK\1\2") + 24, size)
    path.write_bytes(raw)
    return path


def test_limits(tmp_path):
    padded = {"a.nii": nifti() + bytes(10**6)}
    refuse("info", claim_size(write_zip(tmp_path / "a.zip", padded), 2**32 - 2), saying="expands")
    deep = {"/".join([str(number)] + ["d"] * 500): b"" for number in range(510)}
    refuse("info", write_zip(tmp_path / "b.zip", deep), saying="250,000 files")


def test_what_cannot_be_unpacked_is_named(tmp_path):
    members = {"a.nii": nifti(noise((40, 40, 40)))}
    for whole in (write_zip(tmp_path / "a", members).read_bytes(),
                  write_tar(tmp_path / "a", members, "gz").read_bytes()):
        (tmp_path / "a").write_bytes(whole[:len(whole) // 2])
        refuse("info", tmp_path / "a", saying="truncated or corrupt")
    raw = bytearray(write_zip(tmp_path / "a", members).read_bytes())
    raw[5000] ^= 1
    (tmp_path / "a").write_bytes(raw)
    refuse("info", tmp_path / "a", saying="corrupt")
    raw[6] |= 1
    raw[raw.rindex(b"PK\1\2") + 8] |= 1
    (tmp_path / "a").write_bytes(raw)
    refuse("info", tmp_path / "a", saying="password")
    refuse("info", write_zip(tmp_path / "a", JUNK), saying="holds no DICOM")
    refuse("info", write_zip(tmp_path / "a", {}), saying="holds no DICOM")
    refuse("convert", write_zip(tmp_path / "a.nii", members), tmp_path / "a.nii")
    np.testing.assert_equal(zipfile.ZipFile(tmp_path / "a.nii").namelist(), ["a.nii"])


@pytest.mark.parametrize("start", [b"\xfd7zXZ\0", b"7z\xbc\xaf\x27\x1c"])
def test_an_archive_that_is_damaged_at_its_start(tmp_path, start):
    needs("archive")
    (tmp_path / "a").write_bytes(start + b"junk" * 20)
    refuse("info", tmp_path / "a", saying="The archive")
