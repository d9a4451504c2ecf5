"""Series, their thumbnails and the readers, as a program uses them."""
import os
import shutil

import gi
import numpy as np
import pytest

from dicoms import write_series
from volumes import affine, needs
from whole_studies import CT, IDS, PET, SUV, write_study

gi.require_version("Volumex", "1.0")
from gi.repository import Gio, GLib, Volumex  # noqa: E402


@pytest.fixture(autouse=True)
def built_with_dicom():
    needs("dicom")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("study"))


def list_series(path):
    reader = Volumex.SeriesReader(path=path)
    reader.load()
    return {series.props.name: series for series in reader.get_list()}


def shown(reader):
    return [tuple(series and series.props.name for series in (
        reader.get_values_series(volume), reader.get_labels_series(volume)))
        for volume in reader.list_volumes()]


@pytest.mark.parametrize("asked", [None, "pet", "pet contours", "dose"])
def test_one_property_opens_the_whole_study(study, asked):
    scene = Volumex.Scene()
    reader = Volumex.StudyReader(path=study, series=IDS.get(asked), with_related=True, units="auto",
                                 scene=scene)
    reader.load()
    assert shown(reader) == [("ct", "contours"), ("pet", "pet contours"), ("dose", None)]
    ct, pet, dose = scene.list_volumes()
    assert [volume.get_buffer().props.units for volume in (pet, dose)] == ["SUV", "Gy"]
    assert pet.get_buffer().to_numpy().max() == pytest.approx(SUV)
    assert pet.get_labels().to_numpy().shape == PET.T.shape
    assert ct.get_transfer_function().get_name(1) == "contours"
    assert reader.get_warnings() == []


def test_the_labels_of_another_image_are_no_cause_for_a_warning(study):
    reader = Volumex.StudyReader(path=study, series=IDS["pet"], labels_path=str(study))
    reader.load()
    assert reader.get_volume().get_transfer_function().get_name(1) == "pet contours"
    assert reader.get_warnings() == []


def test_a_packed_folder_keeps_the_order_of_its_series(tmp_path):
    """Images in the top folder come first, whatever their series' numbers."""
    needs("archive")
    for number, folder in enumerate([tmp_path / "a/below", tmp_path / "a"]):
        write_series(folder, CT, np.eye(4), SeriesInstanceUID=f"1.2.{number}", SeriesNumber=number,
                     SeriesDescription=folder.name)
    packed = shutil.make_archive(tmp_path / "a", "zip", tmp_path, "a")
    assert list(list_series(packed)) == list(list_series(tmp_path / "a")) == ["a", "below"]


def test_a_damaged_companion_is_left_out_unless_it_was_asked_for(study, tmp_path):
    copy = shutil.copytree(study, tmp_path / "copy")
    os.truncate(copy / "DICOM/3/1", (copy / "DICOM/3/1").stat().st_size - 9)
    reader = Volumex.StudyReader(path=copy, with_related=True)
    reader.load()
    assert shown(reader) == [("ct", "contours"), ("dose", None)]
    assert "truncated" in reader.get_warnings()[0]
    reader.props.series = IDS["pet"]
    with pytest.raises(GLib.Error, match="truncated"):
        reader.load()
    assert len(reader.list_series()) == len(IDS)


def test_a_listed_series_needs_only_its_own_files(study, tmp_path):
    copy = shutil.copytree(study, tmp_path / "copy")
    listed = list_series(copy)
    shutil.rmtree(copy / "DICOM/3")
    reader = Volumex.StudyReader.new_for_series(listed["ct"])
    reader.load()
    np.testing.assert_array_equal(reader.get_volume().get_buffer().to_numpy(), CT.T)
    assert IDS["pet"] in reader.get_series_ids()
    with pytest.raises(GLib.Error):
        Volumex.StudyReader.new_for_series(listed["pet"]).load()


def test_an_archive_is_unpacked_once_and_let_go(study, tmp_path):
    needs("archive")
    path = shutil.make_archive(tmp_path / "study", "zip", study)
    whole = GLib.Bytes(open(path, "rb").read())
    listed = list_series(path)
    os.unlink(path)
    assert listed["contours"].compute_thumbnail(8, None).get_size_x() == 8
    for reader in (Volumex.StudyReader.new_for_series(listed["pet"]),
                   Volumex.StudyReader(stream=Gio.MemoryInputStream.new_from_bytes(whole))):
        reader.props.with_related = True
        reader.load()
        assert len(shown(reader)) == 3

    def count_spools():
        links = [f"/proc/self/fd/{name}" for name in os.listdir("/proc/self/fd")]
        return sum("volumex-" in os.readlink(link) for link in links if os.path.islink(link))

    assert count_spools() == 2
    del listed, reader
    while GLib.MainContext.default().iteration(False):
        continue
    assert count_spools() == 0


def test_a_file_finds_its_image_among_those_that_are_open(study):
    scans = [list_series(study / "DICOM/2")["ct"], list_series(study / "DICOM/3")["pet"]]
    for folder, image in (("5", "ct"), ("6", "pet"), ("3", "ct")):
        series, = list_series(study / "DICOM" / folder).values()
        assert series.props.image_id is None
        assert series.find_image(scans).props.name == image
    assert scans[0].find_image(scans) is None


@pytest.mark.parametrize("linear", [np.diag([-1, -1, 1]), np.diag([1, 1, 1]),
                                    [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]])
def test_a_thumbnail_is_the_middle_slice_as_radiologists_see_it(tmp_path, linear):
    """The patient's front right is bright, and is the picture's top left."""
    matrix = affine(linear, -np.array(linear) @ [3.5, 3.5, 1])
    x, y, z = np.tensordot(matrix[:3], [*np.indices((8, 8, 3)), np.ones((8, 8, 3))], 1)
    write_series(tmp_path, np.int16(100 * ((x > 0) & (y > 0) & (z == 0))), matrix,
                 SeriesDescription="a")
    picture = list_series(tmp_path)["a"].compute_thumbnail(16, None).to_numpy().reshape(16, 16, 4)
    assert picture[3::8, 3::8, 0].tolist() == [[255, 0], [0, 0]]


def test_labels_and_overlays_are_in_colour_over_their_scan(study):
    listed = list_series(study)
    contours, pet = (
        listed[name].compute_thumbnail(32, None).to_numpy().reshape(32, 32, 4).astype(int)
        for name in ("contours", "pet"))
    green = contours[..., 1] > contours[..., 0] + 50
    assert np.argwhere(green)[[0, -1]].tolist() == [[12, 8], [19, 15]]
    assert np.ptp(contours[~green, 0]) > 100
    assert np.abs(np.argwhere(pet[..., 0] > pet[..., 2] + 30).mean(0) - [16.5, 16.5]).max() < 1
    with pytest.raises(GLib.Error, match="RT Plan"):
        listed["plan"].compute_thumbnail(32, None)


def test_new_labels_keep_what_the_user_chose():
    def table(**rows):
        function = Volumex.TransferFunction()
        for label, (name, red) in rows.items():
            function.set_name(int(label[1:]), name)
            if red is not None:
                function.set_color(int(label[1:]), (red, 0, 0, 1))
        return function

    def rows(function):
        return {label: (function.get_name(label), function.evaluate(label, 0).red)
                for label in (1, 2, 3) if function.has_row(label)}

    look = table(n1=("mine", 0.25), n2=(None, 0.5))
    first = table(n1=("a", 1), n2=("b", 1), n3=("c", 0.75))
    look.replace_table(None, first)
    assert rows(look) == {1: ("mine", 0.25), 2: ("b", 0.5), 3: ("c", 0.75)}
    look.replace_table(first, table(n1=("other", 1)))
    assert rows(look) == {1: ("other", 0.25), 2: (None, 0.5)}
