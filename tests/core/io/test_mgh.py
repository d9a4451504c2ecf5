"""FreeSurfer's .mgh and .mgz, as nibabel writes them."""
import gzip
import struct

import nibabel
import numpy as np
import pytest

from volumes import OBLIQUE, check, info, label_table, noise, refuse


def mgh(data, **words):
    """`words` replace the 32-bit ones at those offsets, given as at20=…."""
    raw = bytearray(nibabel.MGHImage(data, OBLIQUE).to_bytes())
    for name, value in words.items():
        struct.pack_into(">i", raw, int(name[2:]), value)
    return bytes(raw)


def text(name):
    return struct.pack(">i", len(name) + 1) + name.encode() + b"\0"


@pytest.mark.parametrize("dtype", ["uint8", "int16", "int32", "float32"])
def test_types(tmp_path, dtype):
    data = noise((5, 4, 3), dtype)
    nibabel.MGHImage(data, OBLIQUE).to_filename(tmp_path / "a.mgz")
    check(tmp_path / "a.mgz", data, OBLIQUE)


def test_unsigned_shorts_and_a_version_with_a_purpose(tmp_path):
    data = noise(dtype="uint16")
    (tmp_path / "a.mgh").write_bytes(mgh(data.view("int16"), at0=0x101, at20=10))
    check(tmp_path / "a.mgh", data, OBLIQUE)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_frames_and_tags_give_no_warning(tmp_path, pack):
    data = noise((5, 4, 3, 2))
    (tmp_path / "a").write_bytes(pack(mgh(data) + struct.pack(">iq", 3, 4) + b"mri\0"))
    check(tmp_path / "a", data[..., 1], OBLIQUE, "--frame=1")
    assert info(tmp_path / "a")["warnings"] == []


def test_without_a_place_it_is_not_oriented(tmp_path):
    (tmp_path / "a.mgh").write_bytes(mgh(noise(), at26=0))
    found = info(tmp_path / "a.mgh")
    assert not found["oriented"] and "no orientation" in found["warnings"][0]


@pytest.mark.parametrize("version", [1, 2])
def test_the_colour_table_names_the_labels(tmp_path, version):
    entries = [("Unknown", 0, 0, 0), ("Left-Caudate", 255, 0, 51), ("Brain-Stem", 0, 102, 255)]
    table = struct.pack(">i", 3) + text("lut") if version == 1 else (
        struct.pack(">2i", -2, 9) + text("lut") + struct.pack(">i", 3))
    for index, (name, *color) in enumerate(entries):
        table += struct.pack(">i", index) * (version == 2) + text(name)
        table += struct.pack(">4i", *color, 0)
    raw = mgh(noise(dtype="uint8") % 3) + struct.pack(">iq2si", 3, 2, b"x", 1) + table
    (tmp_path / "a.mgz").write_bytes(gzip.compress(raw))
    assert label_table(tmp_path / "a.mgz") == {1: ("Left-Caudate", (1, 0, 0.2)),
                                               2: ("Brain-Stem", (0, 0.4, 1))}
    (tmp_path / "b.mgh").write_bytes(raw[:-5])
    assert "damaged" in info(tmp_path / "b.mgh")["warnings"][0]


def test_damage(tmp_path):
    packed = bytearray(gzip.compress(mgh(np.zeros((5, 4, 3), "uint8"))))
    packed[-6] ^= 1  # the checksum
    for raw, saying in [(mgh(noise())[:300], "truncated"), (packed, "corrupt"),
                        (mgh(noise(), at20=6), "type 6"), (mgh(noise(), at4=70000), "too large")]:
        (tmp_path / "a").write_bytes(raw)
        refuse("info", tmp_path / "a", saying=saying)
