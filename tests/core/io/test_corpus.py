"""Real files against the answers of other readers, in $VOLUMEX_CORPUS/expected.json."""
import json
import os
from pathlib import Path

import nibabel
import numpy as np
import pydicom
import pytest
import tifffile

from volumes import info, label_table, needs, refuse, run, voxels

CORPUS = Path(os.environ.get("VOLUMEX_CORPUS") or "/nonexistent")
EXPECTED = (json.loads((CORPUS / "expected.json").read_text())
            if os.environ.get("VOLUMEX_CORPUS") else {"volumes": {"": {}}, "meshes": {"": {}}})
pytestmark = pytest.mark.skipif(not os.environ.get("VOLUMEX_CORPUS"),
                                reason="VOLUMEX_CORPUS is not set")


def need_reader(name):
    for word, feature in (("dicom", "dicom"), ("tiff", "tiff"), ("bz2", "bzip2")):
        if word in name:
            needs(feature)


def centroid(data, minimum):
    weights = np.nan_to_num(data.astype(float) - minimum, posinf=0, neginf=0)
    weights = weights.reshape(data.shape[:3] + (-1,)).sum(axis=3)
    sums = [weights.sum(axis=tuple({0, 1, 2} - {axis})) for axis in range(3)]
    return np.array([line @ np.arange(len(line)) / line.sum() for line in sums])


def check_entry(path, expected, *options):
    found = info(path, *options)
    lossy = "Lossy" in expected.get("note", "")
    slack = 2 if lossy else 1e-5 * (expected["max"] - expected["min"])
    for key in ("size", "components", "frames", "oriented"):
        assert found[key] == expected[key], key
    for key in ("min", "max", "mean"):
        assert found[key] == pytest.approx(expected[key], abs=slack, rel=1e-6), key

    # The thickness of a single slice is only a convention.
    columns = [0, 1, 3] if expected["size"][2] == 1 else [0, 1, 2, 3]
    np.testing.assert_allclose(np.array(found["matrix"])[:, columns],
                               np.array(expected["matrix"])[:, columns], atol=2e-3)
    if expected["centroid_voxel"] is not None:
        middle = centroid(voxels(path, *options)[0], expected["min"])
        np.testing.assert_allclose(middle, expected["centroid_voxel"], atol=0.5 if lossy else 1e-3)


@pytest.mark.parametrize("name", EXPECTED["volumes"])
def test_volume(name):
    need_reader(name)
    expected, path = EXPECTED["volumes"][name], CORPUS / name
    if name.endswith(".dcm") and expected["expect"] == "read" and (
            regions := pydicom.dcmread(path).get("SequenceOfUltrasoundRegions")):
        # The other readers leave out an ultrasound picture's scale.
        spacing = [10 * regions[0].PhysicalDeltaX, 10 * regions[0].PhysicalDeltaY, 1, 1]
        expected = {**expected, "matrix": np.diag(spacing)}
    if expected["expect"] == "refuse":
        refuse("info", path, saying=path.name)
    elif "slice_steps" in expected:
        found = info(path)
        ends = np.array(found["matrix"])[:3] @ [[0, 0], [0, 0], [0, found["size"][2] - 1], [1, 1]]
        positions = expected["slice_positions_ras"]
        np.testing.assert_allclose(ends.T, [positions[0], positions[-1]], atol=1e-3)
        assert "resampled" in found["warnings"][0]
    else:
        check_entry(path, expected)

    for uid, series in expected.get("series", {}).items():
        assert uid in run("series", path).stdout
        if series.get("expect") == "refuse":
            refuse("info", path, "--series", uid)
        else:
            check_entry(path, series, "--series", uid)
            check_entry(path / str(series["files"][-1]), series)


@pytest.mark.parametrize("name", EXPECTED["meshes"])
def test_mesh(name):
    expected, found = EXPECTED["meshes"][name], info(CORPUS / name)
    assert found["triangles"] == expected["triangles"]
    assert found["closed"] in (expected["closed"], expected.get("closed_after_welding"))


def mutual_information(image, labels):
    """Between the values and the labels, where their matrices put them."""
    (values, to_world), (ids, labels_to_world) = image, labels
    points = np.mgrid[tuple(slice(0, n, 1 + n // 100) for n in ids.shape)].reshape(3, -1)
    mapping = np.linalg.inv(to_world) @ labels_to_world
    places = mapping[:3, :3] @ points + mapping[:3, 3:]
    assert np.abs(places - np.rint(places)).max() < 0.02
    inside = np.clip(np.rint(places.T).astype(int), 0, np.array(values.shape) - 1).T
    found = np.unique(ids[tuple(points)], return_inverse=True)[1]
    joint = np.histogram2d(found, values[tuple(inside)], (found.max() + 1, 128))[0] / len(found)
    apart, seen = np.outer(joint.sum(axis=1), joint.sum(axis=0)), joint > 0
    return (joint[seen] * np.log(joint[seen] / apart[seen])).sum()


@pytest.mark.parametrize("image_name, labels_name", [
    ("ct_abdomen_small.nii.gz", "ct_abdomen_small_labels.nii.gz"),
    ("mr_abdomen_small.nii.gz", "mr_abdomen_small_labels.nii.gz"),
    ("ct_abdomen_j2k_dicom", "ct_abdomen_j2k_dicom_labels.nii.gz"),
    ("ct_lung.mha", "ct_lung_mask.mha"),
    ("mr_head_seg3d.nii.gz", "mr_head_seg3d_label_brain.nrrd"),
    ("mr_head_seg3d.nii.gz", "mr_head_seg3d_label_brainskull.nrrd"),
    ("mr_head_seg3d.nii.gz", "mr_head_seg3d_label_skull.nrrd"),
])
def test_labels_fit_their_volume_better_than_any_mirror_image(image_name, labels_name):
    need_reader(image_name)
    image = voxels(CORPUS / "volumes" / image_name)
    ids, matrix = voxels(CORPUS / "volumes" / labels_name)
    mirrored = [mutual_information(image, (np.flip(ids, axis), matrix)) for axis in range(3)]
    assert mutual_information(image, (ids, matrix)) > max(mirrored)


def test_the_phases_of_a_breast_series():
    needs("dicom")
    folder = CORPUS / "studies/4d/dce_breast"
    images = sorted(map(pydicom.dcmread, folder.glob("*.dcm")),
                    key=lambda image: (image.ContentTime, image.ImagePositionPatient[0]))
    assert info(folder)["frames"] == 3
    for phase in range(3):
        data, matrix = voxels(folder, f"--frame={phase}")
        slices = [image.pixel_array.T for image in images[4 * phase:4 * phase + 4]]
        np.testing.assert_array_equal(data, np.stack(slices[::-1 if matrix[0, 2] > 0 else 1], -1))


@pytest.mark.parametrize("name", ["xyzc_16bit__spots.tif", "multi-channel-z-series.ome.tif"])
def test_the_channels_of_real_stacks(name):
    needs("tiff")
    path = CORPUS / "studies/microscopy" / name
    with tifffile.TiffFile(path) as file:
        series = file.series[0]
        channels = series.asarray().transpose([series.axes.index(axis) for axis in "CXYZ"])
    assert info(path)["channels"] == len(channels)
    for channel, expected in enumerate(channels):
        np.testing.assert_array_equal(voxels(path, f"--channel={channel}")[0], expected)


@pytest.mark.parametrize("name", ["mgz/test.mgz", "minc/tiny.mnc", "minc/minc1_4d.mnc",
                                  "minc/minc2_4d.mnc"])
def test_as_nibabel_reads_it(name):
    if "minc2" in name:
        needs("hdf5")
    image = nibabel.load(CORPUS / "formats" / name)
    data, matrix = image.get_fdata(), image.affine
    if "minc" in name:  # nibabel has the slowest axis first
        data, matrix = data.T, matrix[:, [2, 1, 0, 3]]
    data = data.reshape(*data.shape[:3], -1)
    found = voxels(CORPUS / "formats" / name, f"--frame={data.shape[3] - 1}")
    np.testing.assert_allclose(found[0], data[..., -1], rtol=1e-6)
    np.testing.assert_allclose(found[1], matrix)


@pytest.mark.parametrize("name, size, greatest", [("mrc/EMD-3197.map", [20, 20, 20], 5.576737),
                                                  ("vti/hydrogen.vti", [64, 64, 64], 1)])
def test_as_its_header_sums_it_up(name, size, greatest):
    found = info(CORPUS / "formats" / name)
    assert found["size"] == size and found["max"] == pytest.approx(greatest)


def test_totalsegmentator_names_its_labels():
    assert label_table(CORPUS / "volumes/ct_abdomen_small_labels.nii.gz")[5] == ("liver", (0, 1, 1))
