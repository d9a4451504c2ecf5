"""MINC 1 and MINC 2."""
import gzip
import itertools

import h5py
import numpy as np
import pytest

from mincs import image, spaces, write_minc1, write_minc2
from volumes import OBLIQUE, check, info, lacks, needs, noise, refuse, voxels

DATA = noise()
ZYX = ("zspace", "yspace", "xspace")
BOTH = pytest.mark.parametrize("write", [write_minc1, write_minc2])


@BOTH
@pytest.mark.parametrize("dtype", "uint8 int8 uint16 int16 uint32 int32 float32 float64".split())
def test_types(tmp_path, write, dtype):
    data = noise(dtype=dtype)
    check(write(tmp_path / "a.mnc", {**image(ZYX, data.T), **spaces(OBLIQUE)}), data, OBLIQUE)


@pytest.mark.parametrize("order", itertools.permutations(range(3)))
def test_any_order_of_dimensions(tmp_path, order):
    """`order` has the fastest first, as the volume then does."""
    data, names = DATA.transpose(order), ["xyz"[axis] + "space" for axis in order]
    write_minc1(tmp_path / "a.mnc", {**image(names[::-1], data.T), **spaces(OBLIQUE)}, version=2)
    check(tmp_path / "a.mnc", data, OBLIQUE[:, [*order, 3]])


@pytest.mark.parametrize("write, names, options", [
    (write_minc1, ("time", *ZYX), {}), (write_minc1, ("time", *ZYX), {"unlimited": "time"}),
    (write_minc1, ("zspace", "time", "yspace", "xspace"), {}),
    (write_minc2, ("time", *ZYX), {"chunks": (2, 2, 3, 3), "compression": "gzip"}),
    (write_minc2, ("zspace", "time", "yspace", "xspace"), {"dtype": ">i2"}),
])
def test_each_slice_of_each_frame_has_its_own_range(tmp_path, write, names, options):
    stored = noise((3, 3, 3, 5))
    low = noise((3, 3), "float64")
    high = low + noise((3, 3), "float64", seed=2)
    path = write(tmp_path / "a.mnc", image(names, stored, low, high, names[:2],
                                           valid_range=(-20000, 30000)), **options)
    real = (stored.clip(-20000, 30000) + 2e4) / 5e4 * (high - low)[..., None, None]
    real += low[..., None, None]
    np.testing.assert_allclose(voxels(path, "--frame=2")[0],
                               real.take(2, names.index("time")).T, rtol=1e-6)


def test_ranges_that_name_no_dimensions_are_over_the_slowest(tmp_path):
    stored, high = noise(dtype="uint8"), np.array([255.0, 510, 1020])
    path = write_minc2(tmp_path / "a.mnc", image(ZYX, stored.T, high * 0, high, ZYX[:1]))
    with h5py.File(path, "r+") as file:
        del file["minc-2.0/image/0/image-max"].attrs["dimorder"]
    check(path, stored * (high / 255))


@BOTH
def test_one_range_for_all_keeps_the_stored_type(tmp_path, write):
    stored = noise(dtype="uint8")
    path = write(tmp_path / "a.mnc", image(ZYX, stored.T, -10.0, 500.0))
    path.write_bytes(gzip.compress(path.read_bytes()))
    check(path, stored * 2.0 - 10)
    assert info(path)["type"] == "uint8"


@BOTH
def test_vectors(tmp_path, write):
    names = (*ZYX, "vector_dimension")
    colors, tensors = noise((3, 5, 4, 3), "uint8"), noise((6, 5, 4, 3), "float32")
    check(write(tmp_path / "a.mnc", image(names, colors.T)), np.moveaxis(colors, 0, 3))
    check(write(tmp_path / "b.mnc", image(names, tensors.T)), tensors[4], None, "--channel=4")


@BOTH
def test_irregular_slices_and_other_units(tmp_path, write):
    found = info(write(tmp_path / "a.mnc", {
        **image(ZYX, DATA.T), "xspace": ((), 0.0, {"step": 5.0, "units": "um"}),
        "zspace": (("zspace",), [4.0, 5.0, 10.0], {"spacing": "irregular"})}))
    assert found["spacing"] == [0.005, 1, 3] and found["matrix"][2][3] == 4
    assert "unevenly" in found["warnings"][0]


def test_a_single_slice_lies_at_the_start_of_the_missing_dimension(tmp_path):
    write_minc1(tmp_path / "a.mnc", {**image(ZYX[1:], DATA.T[0]), **spaces(OBLIQUE)})
    check(tmp_path / "a.mnc", DATA[..., :1], OBLIQUE)


def test_an_enumeration_is_not_scaled(tmp_path):
    labels = noise(dtype="uint8") % 3
    kind = h5py.enum_dtype({"air": 0, "bone": 1, "fat": 2}, "u1")
    check(write_minc2(tmp_path / "a.mnc", image(ZYX, labels.T, 0.0, 1.0), dtype=kind), labels)


def test_an_image_of_many_slabs(tmp_path):
    data = noise((130, 100, 120))
    check(write_minc2(tmp_path / "a.mnc", image(ZYX, data.T), chunks=(7, 32, 32)), data)


@BOTH
def test_damage(tmp_path, write):
    path = write(tmp_path / "a.mnc", image(ZYX, DATA.T))
    path.write_bytes(path.read_bytes()[:-20])
    refuse("info", path, saying="truncated")
    refuse("info", write(path, image(ZYX, DATA.T, valid_range=(0, 1e6))), saying="valid range")
    refuse("info", write(path, image(ZYX, DATA.T, np.nan, 1.0)), saying="out of range")


def test_other_files_in_the_same_containers(tmp_path):
    path = write_minc1(tmp_path / "a.nc", image(ZYX, DATA.T))
    path.write_bytes(path.read_bytes().replace(b"image", b"ocean"))
    refuse("info", path, saying="NetCDF file")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["cells"] = DATA
    refuse("info", tmp_path / "a.h5", saying="without HDF5" if lacks("hdf5") else "HDF5 file, and")


def test_hdf5_leads_to_no_other_file_and_claims_no_more_than_it_holds(tmp_path):
    needs("hdf5")
    write_minc2(tmp_path / "other.mnc", image(ZYX, DATA.T))
    (tmp_path / "secret").write_bytes(bytes(60))
    name = "minc-2.0/image/0/image"
    with h5py.File(tmp_path / "link.mnc", "w") as file:
        file[name] = h5py.ExternalLink(tmp_path / "other.mnc", name)
    for title, size, options in [("outside", 3, {"external": [(tmp_path / "secret", 0, 60)]}),
                                 ("hollow", 400, {"chunks": True})]:
        with h5py.File(tmp_path / f"{title}.mnc", "w") as file:
            variable = file.create_dataset(name, (size,) * 3, "u1", **options)
            variable.attrs["dimorder"] = ",".join(ZYX)
    for title in ("link", "outside", "hollow"):
        refuse("info", tmp_path / f"{title}.mnc", saying="truncated")
