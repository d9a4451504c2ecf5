"""NIfTI and Analyze, as nibabel writes them."""
import gzip
import struct

import nibabel
import numpy as np
import pytest

from volumes import OBLIQUE, TYPES, affine, check, info, noise, refuse, rotation, voxels

DATA = noise()


def save(path, data=DATA, matrix=OBLIQUE, kind=nibabel.Nifti1Image, order="<"):
    kind(data, matrix, kind.header_class(endianness=order), dtype=data.dtype).to_filename(path)
    return path


def patch(path, **fields):
    """Sets header fields as they are, where nibabel's own saving would tidy them."""
    raw = path.read_bytes()
    header = nibabel.Nifti1Header(raw[:348], check=False)
    for name, value in fields.items():
        header[name] = value
    path.write_bytes(header.binaryblock + raw[348:])
    return path


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("dtype", TYPES)
def test_types(tmp_path, dtype, order):
    data = noise(dtype=dtype)
    check(save(tmp_path / "a.nii", data, order=order), data, OBLIQUE)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("name, kind", [
    ("a.nii.gz", nibabel.Nifti1Image), ("a.nii", nibabel.Nifti2Image),
    ("a.hdr", nibabel.Nifti1Pair), ("a.img", nibabel.Nifti2Pair), ("a.img.gz", nibabel.Nifti1Pair),
])
def test_containers(tmp_path, name, kind, order):
    check(save(tmp_path / name, kind=kind, order=order), DATA, OBLIQUE)


def test_the_name_does_not_matter(tmp_path):
    check(save(tmp_path / "a.nii.gz").rename(tmp_path / "頭 Ünï.NRRD"), DATA, OBLIQUE)
    save(tmp_path / "b.hdr", kind=nibabel.Nifti1Pair)
    (tmp_path / "b.img").rename(tmp_path / "B.IMG")
    check(tmp_path / "b.hdr", DATA, OBLIQUE)
    check(tmp_path / "B.IMG", DATA, OBLIQUE)


def test_voxels_that_look_like_another_format(tmp_path):
    for start in (b"\x1f\x8b\x08\x00", b"\x5c\x01\0\0", b"II*\0"):
        data = np.frombuffer(start.ljust(600, b"\1"), np.uint8).reshape((10, 10, 6), order="F")
        check(save(tmp_path / "a.img", data, kind=nibabel.Nifti1Pair), data)


def test_analyze_is_scaled_and_not_oriented(tmp_path):
    image = nibabel.AnalyzeImage(DATA, np.diag([2, 3, 4, 1]))
    image.to_filename(tmp_path / "a.hdr")
    check(patch(tmp_path / "a.hdr", scl_slope=0.5, qform_code=5), DATA / 2)
    found = info(tmp_path / "a.hdr")
    assert not found["oriented"] and found["matrix"] == np.diag([2, 3, 4, 1]).tolist()
    assert "left and right" in found["warnings"][0]


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("axis, degrees", [((1, 2, 3), 40), ((0, 1, 0), 180), ((1, 1, 0), 180)])
def test_sform_comes_before_qform_before_spacing(tmp_path, axis, degrees, mirror):
    qform = affine(rotation(axis, degrees) @ np.diag([2, 3, 4 * mirror]))
    sform = affine([[1, 0.3, 0], [0, 2, 0], [0, 0.5, 3]], (1, 2, 3))
    image = nibabel.Nifti1Image(DATA, None)
    image.set_qform(qform, 1)
    image.set_sform(sform, 2)
    path = tmp_path / "a.nii"
    image.to_filename(path)
    np.testing.assert_allclose(info(path)["matrix"], sform, atol=1e-6)
    assert len(info(path)["warnings"]) == (mirror < 0)
    np.testing.assert_allclose(info(patch(path, sform_code=0))["matrix"], qform, atol=2e-3)
    singular = info(patch(path, sform_code=1, srow_x=0))
    np.testing.assert_allclose(singular["matrix"], qform, atol=2e-3)
    assert "singular" in singular["warnings"][0]
    neither = info(patch(path, sform_code=0, qform_code=0))
    assert not neither["oriented"] and neither["matrix"] == np.diag([2, 3, 4, 1]).tolist()


@pytest.mark.parametrize("slope, intercept, expected", [
    (2, -7, DATA * 2.0 - 7), (-0.5, 0, DATA / -2), (0, 9, DATA), (np.nan, np.nan, DATA),
])
def test_scaling(tmp_path, slope, intercept, expected):
    check(patch(save(tmp_path / "a.nii"), scl_slope=slope, scl_inter=intercept), expected)


@pytest.mark.parametrize("code, factor", [(1, 1000), (2, 1), (3, 1e-3), (3 + 8, 1e-3)])
def test_units(tmp_path, code, factor):
    found = info(patch(save(tmp_path / "a.nii"), xyzt_units=code))
    np.testing.assert_allclose(found["matrix"][:3], OBLIQUE[:3] * factor, rtol=1e-6)


def test_data_starts_at_vox_offset(tmp_path):
    image = nibabel.Nifti1Image(DATA, OBLIQUE)
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"x" * 100))
    image.to_filename(tmp_path / "a.nii")
    check(tmp_path / "a.nii", DATA)
    check(patch(save(tmp_path / "b.nii"), vox_offset=0), DATA)


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz"])
@pytest.mark.parametrize("shape", [(5, 4, 3), (30, 20, 2)])
def test_frames_and_vectors(tmp_path, name, shape):
    data = noise(shape + (3, 2))
    path = save(tmp_path / name, data)
    assert (info(path)["frames"], info(path)["components"]) == (3, 2)
    for frame in range(3):
        check(path, data[:, :, :, frame], OBLIQUE, "--frame", frame)
    refuse("info", path, "--frame=3", saying="no frame 3")


@pytest.mark.parametrize("names", ["RGB", "RGBA"])
def test_colour(tmp_path, names):
    data = noise((5, 4, 3, len(names)), "uint8")
    check(save(tmp_path / "a.nii", data.view([(name, "u1") for name in names])[..., 0]), data)


@pytest.mark.parametrize("dtype", ["int64", "uint64", "float64"])
def test_large_label_ids_survive(tmp_path, dtype):
    data = np.array([0, 2**24 + 1, 2**31 + 1, 2**32 - 1], dtype).reshape(2, 2, 1)
    assert info(save(tmp_path / "a.nii", data))["type"] == "uint32"
    check(tmp_path / "a.nii", data)


def test_doubles_that_stop_being_whole(tmp_path):
    data = noise((70, 70, 70), "int16").astype(float)
    data[-1, -1, -1] = 0.5
    check(save(tmp_path / "a.nii", data), data)
    assert voxels(save(tmp_path / "a.nii", np.ones((2, 2, 2))))[0].dtype == np.float32


def test_statistics_leave_out_what_is_not_finite(tmp_path):
    found = info(save(tmp_path / "a.nii", np.array([[[1, np.nan, 4, np.inf]]], "f4")))
    assert (found["min"], found["max"], found["mean"]) == (1, 4, 2.5)
    assert info(save(tmp_path / "a.nii", np.full((1, 1, 1), np.nan)))["min"] is None


def test_gzip_in_several_members(tmp_path):
    raw = save(tmp_path / "a.nii").read_bytes()
    (tmp_path / "b.gz").write_bytes(b"".join(gzip.compress(raw[i:i + 99])
                                             for i in range(0, len(raw), 99)) + bytes(20))
    check(tmp_path / "b.gz", DATA)


def test_damage(tmp_path):
    path = tmp_path / "a.nii"
    refuse("info", save(path, np.array([[[-1, 2**31]]])), saying="32-bit")
    refuse("info", patch(save(path), intent_code=3001), saying="CIFTI")
    refuse("info", patch(save(path), dim=[3, -5, 4, 3, 1, 1, 1, 1]), saying="size of -5")
    refuse("info", patch(save(path), dim=[3, 900, 900, 300, 1, 1, 1, 1]), saying="truncated")
    refuse("info", patch(save(path), dim=[3] + [32767] * 7), saying="memory")
    refuse("info", patch(save(path), vox_offset=1e9), saying="truncated")

    raw = save(path, kind=nibabel.Nifti2Image).read_bytes()
    path.write_bytes(raw[:24] + struct.pack("<q", 65536) + raw[32:])
    refuse("info", path, saying="65,535")
    packed = gzip.compress(raw)
    for damaged in (raw[:100], raw[:-1], packed[:-3], packed[:len(packed) // 2],
                    gzip.compress(raw[:-1])):
        path.write_bytes(damaged)
        refuse("info", path, saying="truncated")

    raw = gzip.compress(save(path, noise((60, 60, 60))).read_bytes(), 0)
    path.write_bytes(raw[:-100] + bytes([raw[-100] ^ 1]) + raw[-99:])
    refuse("info", path, saying="corrupt")

    save(tmp_path / "b.hdr", kind=nibabel.Nifti1Pair).with_suffix(".img").unlink()
    refuse("info", tmp_path / "b.hdr", saying="b.img")
