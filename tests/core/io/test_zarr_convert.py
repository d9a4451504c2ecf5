"""`volumex convert` to OME-Zarr. test_zarr_python.py has other programs read the result."""
import gzip
import json
import os
import resource
import signal
import subprocess
import threading

import nibabel
import numpy as np
import pytest
import tifffile
from volumes import (CLI, OBLIQUE, check, info, label_table, needs, noise, nrrd_geometry, refuse,
                     succeed, voxels, write_metaimage, write_nrrd)
from zarrs import serve, write_image

DATA = noise((70, 67, 131))
# Just large enough to be taken a slice at a time. No two slices or rows are alike.
LARGE = (np.arange(520)[:, None, None] // 8 + np.arange(250)[:, None] * 3
         + np.arange(66) * 100).astype("int16", order="F")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.ome.zarr"


def save_nifti(path, data, matrix=OBLIQUE):
    nibabel.save(nibabel.Nifti1Image(data, matrix), path)
    return path


def describe(store):
    return json.loads((store / "zarr.json").read_text())["attributes"]["ome"]


def blocks_of(data):
    """For each coarser voxel, the eight that it stands for; at an odd edge, some twice."""
    even = np.pad(data, [(0, side % 2) for side in data.shape], "edge")
    return np.stack([even[x::2, y::2, z::2] for x in (0, 1) for y in (0, 1) for z in (0, 1)], -1)


def test_values_and_place_survive(tmp_path, out):
    succeed("convert", save_nifti(tmp_path / "a.nii", DATA), out)
    check(out, DATA, OBLIQUE)
    assert info(out)["oriented"] and info(out)["type"] == "int16"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.nii", out.name]


def test_a_level_is_the_mean_and_lies_amid_its_voxels(tmp_path, out):
    matrix = nibabel.affines.from_matvec(np.diag([-2.0, 2, 2]), [10, 20, 30])
    succeed("convert", save_nifti(tmp_path / "a.nii", DATA, matrix), out)
    once = np.rint(blocks_of(DATA).mean(-1))
    check(out / "1", once)
    check(out / "2", np.rint(blocks_of(once).mean(-1)))
    multiscale, = describe(out)["multiscales"]
    assert [[step[step["type"]] for step in level["coordinateTransformations"]]
            for level in multiscale["datasets"]] == \
        [[[2] * 3, [30, 20, -10]], [[4] * 3, [31, 21, -9]], [[8] * 3, [33, 23, -7]]]
    assert [axis["orientation"]["value"] for axis in multiscale["axes"]] == \
        ["inferior-to-superior", "posterior-to-anterior", "right-to-left"]


def test_thick_slices_wait_for_the_other_axes(tmp_path, out):
    succeed("convert", save_nifti(tmp_path / "a.nii", DATA, np.diag([2e-4, 2e-4, 8e-4, 1])), out)
    assert info(out)["level_sizes"] == [[70, 67, 131], [35, 34, 131], [18, 17, 131], [9, 9, 66],
                                        [5, 5, 33]]
    assert describe(out)["multiscales"][0]["axes"][0]["unit"] == "micrometer"


@pytest.mark.parametrize("name, options, is_label_image", [
    ("a.nii", ["--as-labels"], True), ("a_seg.nii", [], False)])
def test_labels_are_reduced_by_their_mode(tmp_path, out, name, options, is_label_image):
    labels = np.array([0, 3, 200], "uint8")[DATA % 3]
    succeed("convert", save_nifti(tmp_path / name, labels, np.eye(4)), out, *options)
    blocks, coarse = blocks_of(labels), voxels(out / "1")[0]
    most = np.max([(blocks == label).sum(-1) for label in (0, 3, 200)], axis=0)
    np.testing.assert_array_equal((blocks == coarse[..., None]).sum(-1), most)
    assert ("image-label" in describe(out)) == is_label_image


def test_labels_go_into_the_store_with_their_names(tmp_path, out):
    labels = (DATA > 0).astype("uint8") * 4
    named = write_nrrd(tmp_path / "organs.seg.nrrd", labels, nrrd_geometry(OBLIQUE) +
                       "Segment0_LabelValue:=4\nSegment0_Name:=Liver\nSegment0_Color:=1 0 1\n"
                       "Segment0_ID:=a\nSegment0_Layer:=0\n")
    succeed("convert", save_nifti(tmp_path / "a.nii", DATA), out, f"--labels={named}")
    check(out, labels, OBLIQUE, "--series=labels/organs")
    assert label_table(out / "labels/organs") == {4: ("Liver", (1, 0, 1))}
    assert info(out / "labels/organs")["levels"] == info(out)["levels"]
    succeed("convert", named, tmp_path / "b.zarr")
    assert label_table(tmp_path / "b.zarr") == {4: ("Liver", (1, 0, 1))}
    refuse("convert", save_nifti(tmp_path / "c.nii", noise(dtype="float32")), tmp_path / "c.zarr",
           "--as-labels", saying="not whole numbers")


@pytest.mark.parametrize("options", [[], ["--frame=1"]])
def test_a_store_keeps_its_label_images(tmp_path, out, options):
    old, labels = tmp_path / "old.zarr", (DATA > 0).astype("uint8") * 4
    succeed("convert", save_nifti(tmp_path / "a.nii", np.stack([DATA, DATA], -1)), old,
            f"--labels={save_nifti(tmp_path / 'b_c.nii', labels)}")
    succeed("convert", save_nifti(tmp_path / "d.nii", 4 - labels), tmp_path / "d.zarr",
            "--as-labels")
    (tmp_path / "d.zarr").rename(old / "labels/b c")
    listing = old / "labels/zarr.json"
    listing.write_text(listing.read_text().replace('"b_c"', '"b_c", "b c"'))
    succeed("convert", old, out, *options)
    assert describe(out / "labels")["labels"] == ["b_c", "b_c-2"]
    check(out, labels, OBLIQUE, "--series=labels/b_c")
    check(out, 4 - labels, OBLIQUE, "--series=labels/b_c-2")


def write_gzip_nifti(folder):
    packed = gzip.compress(nibabel.Nifti1Image(LARGE, OBLIQUE).to_bytes(), 1)
    (folder / "a.nii.gz").write_bytes(packed)
    return folder / "a.nii.gz"


def write_raw(folder):
    (folder / "a_520x250x66_int16.raw").write_bytes(LARGE.tobytes("F"))
    return folder / "a_520x250x66_int16.raw"


def write_tiff(folder):
    needs("tiff")
    tifffile.imwrite(folder / "a.tif", LARGE.T)
    return folder / "a.tif"


def write_tiff_folder(folder):
    needs("tiff")
    (folder / "slices").mkdir()
    for z, picture in enumerate(LARGE.T):
        tifffile.imwrite(folder / f"slices/{z}.tif", picture)
    return folder / "slices"


@pytest.mark.parametrize("write", [
    write_gzip_nifti, write_raw, write_tiff, write_tiff_folder,
    lambda folder: write_nrrd(folder / "a.nrrd", LARGE.astype(">f8")),
    lambda folder: write_metaimage(folder / "a.mha", LARGE),
], ids=["nii.gz", "raw", "tiff", "folder", "nrrd", "mha"])
def test_a_large_file_is_taken_a_slice_at_a_time(tmp_path, out, write):
    succeed("convert", write(tmp_path), out)
    check(out, LARGE)


def test_a_large_series_with_channels_and_a_scale(tmp_path, out):
    half = LARGE[:, :, :33].astype("int32")
    image = nibabel.Nifti1Image(half[..., None, None] + np.array([[1, 2], [3, 4]], "int32"),
                                OBLIQUE)
    image.header.set_slope_inter(0.5, -10)
    nibabel.save(image, tmp_path / "a.nii")
    succeed("convert", tmp_path / "a.nii", out)
    check(out, (half + 3) * 0.5 - 10, OBLIQUE, "--frame=1", "--channel=0")
    assert [axis["name"] for axis in describe(out)["multiscales"][0]["axes"]] == list("tczyx")


def test_colours_become_channels_and_one_can_be_picked(tmp_path, out):
    needs("tiff")
    colours = noise((3, 9, 8, 3), "uint8")
    tifffile.imwrite(tmp_path / "a.tif", colours, photometric="rgb")
    succeed("convert", tmp_path / "a.tif", out)
    assert [each["color"] for each in describe(out)["omero"]["channels"]] == \
        ["FF0000", "00FF00", "0000FF"]
    succeed("convert", out, tmp_path / "blue.zarr", "--channel=2")
    check(tmp_path / "blue.zarr", colours[..., 2].T)


def test_a_store_with_no_pyramid_gets_one(tmp_path, out):
    write_image(tmp_path / "flat.zarr", LARGE.T, chunks=(5, 100, 520), codecs=[])
    succeed("convert", tmp_path / "flat.zarr", out)
    check(out, LARGE)
    assert info(out)["levels"] == 5


def test_a_file_too_large_to_open_says_to_convert_it_and_converts(tmp_path, out):
    if os.environ["VOLUMEX_SANITIZED"]:
        pytest.skip("the sanitizers need their address space")
    path = tmp_path / "a_1024x1024x320_uint8.raw"
    with path.open("wb") as sparse:
        sparse.seek(1024 * 1024 * 320 - 1)
        sparse.write(b"\7")

    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (128 << 20,) * 2)

    options = {"preexec_fn": limit, "env": {"VOLUMEX_THREADS": "2"}}
    refuse("info", path, saying="volumex convert IN OUT.ome.zarr", **options)
    succeed("convert", path, out, **options)
    assert [each.name for each in (out / "0/c").iterdir()] == ["4"]
    assert describe(out)["omero"]["channels"][0]["window"]["max"] == 7


def test_nothing_is_replaced(tmp_path, out):
    succeed("convert", save_nifti(tmp_path / "a.nii", DATA), out)
    refuse("convert", save_nifti(tmp_path / "b.nii", DATA + 1), out, saying="exists already")
    refuse("convert", out, out, saying="exists already")
    check(out, DATA)
    refuse("convert", tmp_path / "a.nii", tmp_path / "no/b.zarr", saying="cannot be written")


def test_a_failure_leaves_nothing(tmp_path, out):
    path = write_gzip_nifti(tmp_path)
    path.write_bytes(path.read_bytes()[:-99])
    refuse("convert", path, out, saying="a.nii.gz")
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interruption_leaves_no_store(tmp_path, number):
    needs("http")
    write_image(tmp_path / "a.zarr", DATA.T, chunks=(64, 67, 70))
    (tmp_path / "to").mkdir()
    out, halfway = tmp_path / "to/out.zarr", threading.Event()
    with serve(tmp_path) as server:
        server.interfere = lambda handler: ("/c/1/" in handler.path
                                            and (halfway.set() or server.closing.wait()))
        with subprocess.Popen([CLI, "convert", server.url + "/a.zarr", out], stderr=subprocess.PIPE,
                              env=os.environ | {"VOLUMEX_HTTP_TIMEOUT": "999"}) as process:
            assert halfway.wait(60)
            process.send_signal(number)
            assert (b"interrupted" in process.communicate(timeout=60)[1]) == (number != 9)
    left = list(out.parent.iterdir())
    assert len(left) == (number == signal.SIGKILL) and not out.exists()
    for folder in left:
        assert list(folder.rglob("c/0/0/0")) and not list(folder.rglob("zarr.json"))
    succeed("convert", tmp_path / "a.zarr", out)
    assert list(out.parent.iterdir()) == [out]


def test_large_pictures_with_channels_side_by_side(tmp_path, out):
    needs("tiff")
    colours = np.stack([LARGE[:, :, :22].T + 1000 * channel for channel in range(3)], -1)
    (tmp_path / "slices").mkdir()
    for z, picture in enumerate(colours.astype("uint16")):
        tifffile.imwrite(tmp_path / f"slices/{z}.tif", picture, photometric="rgb")
    succeed("convert", tmp_path / "slices", out)
    check(out, colours[..., 2].T, None, "--channel=2")
    succeed("convert", tmp_path / "slices", tmp_path / "one.zarr", "--channel=1")
    check(tmp_path / "one.zarr", colours[..., 1].T)


def test_a_table_of_labels_does_not_round_a_large_scan(tmp_path, out):
    data = LARGE[:, :, :33].astype("float32")
    data[:, :, -1] += 0.5
    image = nibabel.Nifti1Image(data, OBLIQUE)
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(0, (
        b'<CaretExtension><VolumeInformation Index="0"><LabelTable><Label Key="1">a</Label>'
        b'</LabelTable></VolumeInformation></CaretExtension>')))
    nibabel.save(image, tmp_path / "a.nii")
    succeed("convert", tmp_path / "a.nii", out)
    check(out, data)
    assert "image-label" not in describe(out)
