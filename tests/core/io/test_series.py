"""What a folder holds, which of it is read, and what belongs together."""
import gzip
import json
import shutil

import nibabel
import numpy as np
import pytest
from PIL import Image

from dicoms import write_series
from volumes import OBLIQUE, affine, check, info, needs, noise, refuse, succeed
from whole_studies import CT, CT_GRID, IDS, PET, SUV, common, write_contours, write_study

DATA = noise((6, 4, 3))


@pytest.fixture(autouse=True)
def built_with_dicom():
    needs("dicom")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("study"))


def list_series(path):
    return {series["name"]: series
            for series in json.loads(succeed("series", "--json", path).stdout)["series"]}


def test_each_series_says_what_it_is_and_where_it_belongs(study):
    listed = list_series(study)
    assert {name: (series["kind"], series["image"]) for name, series in listed.items()} == {
        "scout": ("image", None), "ct": ("image", None), "pet": ("overlay", IDS["ct"]),
        "dose": ("overlay", IDS["ct"]), "contours": ("labels", IDS["ct"]),
        "pet contours": ("labels", IDS["pet"]), "plan": ("unreadable", None)}
    assert [name for name in listed if listed[name]["main"]] == ["ct"]
    assert (listed["pet"]["modality"], listed["pet"]["size"]) == ("PT", [8, 6, 3])
    assert "RT Plan" in listed["plan"]["problem"]
    found = info(study)
    assert found["series"] + found["left_out"] == list(listed.values())
    assert [series["name"] for series in found["left_out"]] == ["plan"]
    refuse("info", study, "--series", IDS["plan"], saying="RT Plan")


def test_the_main_image_is_no_dose_and_no_localizer(study):
    check(study, CT, CT_GRID)


def test_suv_and_labels_choose_their_own_series(study):
    assert info(study, "--series", IDS["pet"])["max"] == PET.max()
    found = info(study, "--units=suv")
    assert (found["units"], found["max"]) == ("SUV", pytest.approx(SUV))
    assert "the main one" in succeed("info", study).stderr
    assert "the main one" not in succeed("info", study, "--units=suv").stderr
    assert info(study, "--units=auto")["size"] == list(CT.shape)
    refuse("info", study, "--units=suv", "--series", IDS["ct"], saying="no SUV")
    for options, name in (([], "contours"), (["--units=suv"], "pet contours")):
        rows = json.loads(succeed("measure", study, "--labels", study, "--json", *options).stdout)
        assert [row["name"] for row in rows["labels"]] == [name]


def test_suv_is_for_whichever_volume_is_the_pet(study, tmp_path):
    def draw(*arguments):
        succeed("slice", study / "DICOM/2", *arguments, "--size=16x16", "-o", tmp_path / "a.png")
        return (tmp_path / "a.png").read_bytes()

    pet = f"--volume={study}/DICOM/3:window=4:level=2"
    assert draw(pet, "--units=suv") == draw(pet + ":units=suv") != draw(pet)
    refuse("slice", study / "DICOM/2", f"--volume={study}/DICOM/1", "--units=suv", "-o",
           tmp_path / "a.png", saying="no SUV")


def test_contours_get_the_grid_of_their_image(study):
    expected = np.zeros(CT.shape)
    expected[4:8, 4:8, 1:3] = 1
    check(study, expected, CT_GRID, "--series", IDS["contours"])
    check(study / "DICOM/5/rs", expected, CT_GRID, "--reference", study / "DICOM/2")


@pytest.mark.parametrize("start", ["", "dose", "DICOM/3/0", "DICOM/5/rs"])
def test_with_related_is_the_scan_under_what_was_opened(study, tmp_path, start):
    def picture(*arguments):
        succeed("slice", *arguments, "--position=-8,-6,4", "--size=32x24", "-o", tmp_path / "a.png")
        return np.array(Image.open(tmp_path / "a.png"))

    if start == "dose":
        study = shutil.copytree(study, tmp_path / "study", ignore=shutil.ignore_patterns("DICOM"))
        write_series(study / "ct", CT, CT_GRID, **common("ct"))
    ct, dicom = study / ("ct" if start == "dose" else "DICOM/2"), study / "DICOM"
    by_hand = {
        "": [f"--labels={dicom}/5/rs", f"--volume={dicom}/3:labels={dicom}/6/rs",
             f"--volume={study}/dose"],
        "dose": [f"--volume={study}/dose"], "DICOM/3/0": [f"--volume={dicom}/3"],
        "DICOM/5/rs": [f"--labels={dicom}/5/rs"]}[start]
    together = picture(study / start, "--with-related")
    np.testing.assert_array_equal(together, picture(ct, *by_hand))
    assert (together != picture(ct)).any()


def test_what_lies_in_another_frame_of_reference_belongs_to_nothing(tmp_path):
    write_series(tmp_path, CT, CT_GRID, **common("ct"))
    write_series(tmp_path / "b", PET, CT_GRID, Modality="PT", **common("pet", "1.10"))
    write_contours(tmp_path / "rs", "contours", "scout", "1.11")
    assert [series["image"] for series in list_series(tmp_path).values()] == [None] * 3


def test_a_pet_belongs_to_the_scan_that_covers_it(tmp_path):
    write_series(tmp_path / "a", noise((16, 12, 9)), affine(np.diag([-1, -1, 0.2]), (0, 0, 0)),
                 **common("scout"))
    write_series(tmp_path / "b", CT, CT_GRID, **common("ct"))
    write_series(tmp_path / "c", CT, CT_GRID, Modality="PT", **common("pet"))
    assert list_series(tmp_path)["pet"]["image"] == IDS["ct"]


def test_images_in_the_folder_itself_keep_their_numbers_and_their_claim(tmp_path):
    write_series(tmp_path, DATA, OBLIQUE, **common("pet"))
    write_series(tmp_path / "below", CT, CT_GRID, **common("scout"))
    write_contours(tmp_path / "rs", "ct", "pet")
    check(tmp_path, DATA)
    check(tmp_path, DATA, None, "--series=0")
    check(tmp_path, CT, None, "--series=1")


def test_icons_and_other_volumes_do_not_hide_the_scan(tmp_path):
    write_series(tmp_path / "a/b", DATA, OBLIQUE)
    nibabel.save(nibabel.Nifti1Image(CT, CT_GRID), tmp_path / "converted.nii.gz")
    for name in ("logo", "back", "next", "help"):
        Image.new("L", (9, 9)).save(tmp_path / f"{name}.png")
    check(tmp_path, DATA, OBLIQUE)
    assert info(tmp_path)["warnings"] == []
    check(tmp_path, CT, CT_GRID, "--series=converted.nii.gz")


def test_a_folder_of_other_volumes_needs_a_choice(tmp_path):
    nibabel.save(nibabel.Nifti1Image(CT, CT_GRID), tmp_path / "a.nii")
    refuse("info", tmp_path, saying="such as “a.nii”")
    check(tmp_path, CT, CT_GRID, "--series=0")


def test_gzipped_slices(tmp_path):
    data = noise((40, 36, 3))
    for z, path in enumerate(write_series(tmp_path, data, OBLIQUE)):
        if z > 0:
            last = tmp_path / f"{z}.dcm.gz"
            last.write_bytes(gzip.compress(path.read_bytes()))
            path.unlink()
    check(tmp_path, data, OBLIQUE)
    check(last, data, OBLIQUE)
    last.write_bytes(last.read_bytes()[:-9])
    refuse("info", tmp_path, saying=f"{last.name}: The compressed data is truncated")


def test_a_scan_that_cannot_be_decoded_is_not_passed_over_for_its_localizer(tmp_path):
    write_series(tmp_path / "a", DATA, OBLIQUE, **common("scout"),
                 ImageType=["ORIGINAL", "PRIMARY", "LOCALIZER"])
    write_series(tmp_path / "b", DATA, OBLIQUE, **common("ct"), BitsAllocated=24)
    refuse("info", tmp_path, saying="24 bits")


@pytest.mark.parametrize("shift, warned", [(3.9, False), (4.1, True), (500, True)])
def test_labels_wholly_outside_the_scan(tmp_path, shift, warned):
    """The two grids overlap but for the last shift. The labelled voxel leaves the scan at 4."""
    labels = np.zeros((9, 4, 3), "uint8")
    labels[8, 1, 1] = 1
    nibabel.save(nibabel.Nifti1Image(DATA, np.eye(4)), tmp_path / "scan.nii")
    moved = affine(np.eye(3), (shift - 6, 0, 0))
    nibabel.save(nibabel.Nifti1Image(labels, moved), tmp_path / "l.nii")
    for command in (["measure"], ["slice", "--size=8x8", "-o", tmp_path / "a.png"]):
        result = succeed(*command, tmp_path / "scan.nii", "--labels", tmp_path / "l.nii")
        assert ("wholly outside the scan" in result.stderr) == warned
