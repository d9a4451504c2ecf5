"""The code of the tutorial and the how-to pages does what they say. guides.py runs it."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from code import InteractiveConsole

import nibabel
import numpy as np
import pytest
from guides import (DOCS, INDEX, PAGES, Reading, copy_public_study, find_made, list_blocks,
                    list_pictures)
from PIL import Image
from screen import EXAMPLES, HEAD, TEMPLATES, changed_share

sys.path.append(str(DOCS.parent / "tests/core/io"))
import whole_studies
from dicoms import item, write_series

README = DOCS.parent / "README.md"
STUDY_PAGES = ["open-a-dicom-study", "fuse-pet-with-ct"]
# Fewer paths and frames than the pages ask for, which saves most of the time.
CHEAPER = {"pixel_samples=64": "pixel_samples=2", "pixel-samples=64": "pixel-samples=1",
           "size=520x440": "size=130x110", "frames=24": "frames=3", "frames=50": "frames=3",
           "sweep=50": "sweep=3", "orbit=6": "orbit=2",
           "width=360, height=240": "width=90, height=60"}
IN_A_BROWSER = "share-page"


def cheaper(code):
    for old, new in CHEAPER.items():
        code = code.replace(old, new)
    return code


def pixels(path, size=None):
    picture = Image.open(path).convert("RGB")
    return np.asarray(picture.resize(size, Image.BOX) if size else picture, int)


def voxels(path):
    return np.asarray(nibabel.load(path).dataobj)


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def check_output_and_pictures(reading):
    assert reading.printed == reading.promised
    for picture in list_pictures(reading.page):
        if picture.stem != IN_A_BROWSER:
            shown, made = pixels(picture, (32, 32)), find_made(picture, reading.folder)
            # Other fonts move the parts of a window a little.
            most = 0.15 if picture.stem.endswith("-window") else 0.03
            differing = (np.abs(pixels(made, (32, 32)) - shown).max(axis=2) > 20).mean()
            assert differing < most, f"{picture.name} is out of date: run docs/make_guides.py"


@pytest.fixture
def read(request, tmp_path, monkeypatch):
    """Runs the page that the test is named after, and gives its variables."""
    def run():
        page = PAGES[request.node.name.removeprefix("test_").replace("_", "-")]
        reading = Reading(page, tmp_path).run(cheaper)
        check_output_and_pictures(reading)
        return reading.variables

    monkeypatch.chdir(tmp_path)
    return run


def test_tutorial(read):
    made = read()
    head, atlas = voxels(HEAD), voxels(TEMPLATES / "aal.nii.gz")
    table = rows("regions.csv")
    assert len(table) == 116 and int(table[1]["voxels"]) == (atlas == 2).sum()
    assert float(table[1]["mean"]) == pytest.approx(head[atlas == 2].mean())
    assert Image.open("tutorial-figure.png").info["dpi"] == pytest.approx((300, 300), abs=0.1)
    assert (np.abs(pixels("side.png") - (30, 144, 255)).max(axis=2) < 50).sum() > 300

    import volumex
    made["window"] = volumex.Gtk.Window()
    made["on_picked"](None, made["scene"].probe(38, -20, 52))
    assert made["window"].get_title() == "Postcentral_R"


def test_make_a_look(read):
    made = read()
    saved = {row["label"]: row for row in json.load(open("mine.vlxtf"))["rows"]}
    assert saved[-1]["opacity"] == [[250, 0], [450, 0.1], [700, 0]]
    assert saved[16]["name"] == "Lesion" and saved[15]["opacity"][0][1] == pytest.approx(0.7)
    assert pixels("mine.png")[200:300, 200:300].min(axis=2).mean() > 20
    assert max(made["preset"].get_curve(-1, "opacity")[1::2]) == max(made["numbers"][1::2]) / 2
    names = made["volumex"].phantom_make_transfer_function()
    assert [names.get_name(made[name]) for name in ("VENTRICLES", "LESION")] == [
        "Ventricles", "Lesion"]


def test_show_an_array(read):
    made = read()
    assert made["viewer"].scene.get_bounds() == [-0.25] * 3 + [47.75] * 3
    assert np.array_equal(voxels("bright.nii"), voxels(HEAD) > 150)
    assert np.array_equal(nibabel.load("bright.nii").affine, nibabel.load(HEAD).affine)


def test_edit_voxels(read):
    read()
    expected = voxels("ch2bet.nii.gz").astype("float32")
    expected[:90, 130:200, 90:170] = 0
    for axis in (0, 1, 2) * 4:
        expected = (np.roll(expected, 1, axis) + expected + np.roll(expected, -1, axis)) / 3
    assert np.abs(voxels("smoothed.nii") - expected).max() < 0.51


def write_study(folder):
    """A stand-in for the public study. Of the four PET voxels in the contours, one has SUV 4."""
    pet = np.zeros_like(whole_studies.PET)
    pet[3, 3, 1] = 20000
    write_series(folder / "CT", whole_studies.CT, whole_studies.CT_GRID,
                 **whole_studies.common("ct"))
    write_series(folder / "PET", pet, whole_studies.PET_GRID,
                 **{**whole_studies.common("pet"), "SeriesNumber": 1}, Modality="PT", Units="BQML",
                 DecayCorrection="ADMIN", PatientWeight=70, CorrectedImage=["ATTN", "DECY"],
                 RadiopharmaceuticalInformationSequence=[
                     item(RadionuclideTotalDose=3.5e8, RadionuclideHalfLife=6586)])
    whole_studies.write_contours(folder / "CT/rs", "contours", "ct")
    whole_studies.write_contours(folder / "PET/rs", "pet contours", "pet")


def has_heat(path):
    red, green, blue = np.moveaxis(pixels(path), 2, 0)
    return (red > blue + 100).sum() > 200


def test_open_a_dicom_study(tmp_path):
    write_study(tmp_path / "study")
    listing, figures = Reading(PAGES["open-a-dicom-study"], tmp_path).run().printed
    assert [line.split()[1] for line in listing.splitlines()] == [
        "overlay", "image", "labels", "labels"]
    inside = whole_studies.CT[4:8, 4:8, 1:3]
    assert figures == f"contours: 0.1 ml, mean {inside.mean():.0f} HU\n"
    assert np.array_equal(voxels(tmp_path / "ct.nii.gz"), whole_studies.CT)
    assert [row["voxels"] for row in rows(tmp_path / "structures.csv")] == [str(inside.size)]
    assert (pixels(tmp_path / "study-slice.png") == (0, 255, 0)).all(axis=2).sum() > 200


def test_fuse_pet_with_ct(tmp_path):
    write_study(tmp_path / "study")
    reading = Reading(PAGES["fuse-pet-with-ct"], tmp_path)
    reading.run(lambda code: code.replace("64, -78, 440", "0, 0, 0"))
    assert reading.printed == ["pet contours: 0.1 ml, SUV mean 1.00, max 4.00\n"]
    assert all(has_heat(tmp_path / f"{name}.png") for name in ["fused-slice", "related", "by-hand"])


@pytest.mark.skipif("VOLUMEX_CORPUS" not in os.environ, reason="needs VOLUMEX_CORPUS")
@pytest.mark.parametrize("name", STUDY_PAGES)
def test_a_page_on_the_public_study(name, tmp_path):
    copy_public_study(os.environ["VOLUMEX_CORPUS"], tmp_path)
    check_output_and_pictures(Reading(PAGES[name], tmp_path).run())


def enclosed_ml(path):
    corners = np.fromfile(path, [("normal", "3f4"), ("corners", "(3,3)f4"), ("spare", "u2")],
                          offset=84)["corners"]
    return np.linalg.det(corners.astype(float)).sum() / 6000


def test_show_one_organ(read):
    read()
    ml = (voxels("aal.nii.gz") == 37).sum() / 1000
    assert enclosed_ml("hippocampus.stl") == pytest.approx(ml, rel=0.01)
    assert enclosed_ml("from-shell.stl") == pytest.approx(ml, rel=0.01)
    assert float(rows("regions.csv")[36]["ml"]) == pytest.approx(ml)


def test_cut_a_volume_open(read):
    assert read()["viewer"].scene.pick(400, 400, 200, 150).y == pytest.approx(-35 + 15, abs=1)
    subprocess.run([os.environ["VOLUMEX_CLI"], "render", HEAD, "--azimuth=40", "-o", "whole.png"],
                   check=True)
    is_gone = (pixels("cut.png").max(axis=2) == 0) & (pixels("whole.png").max(axis=2) > 60)
    assert is_gone[:256].sum() > 3000 and not is_gone[300:].any()


def test_pick_a_point(read):
    """A ray through 100 mm of even fog has gathered half its opacity at a known depth."""
    made = read()
    for opacity in 0.001, 0.02:
        made["block"].props.transfer_function.set_color(-1, (1, 1, 1, opacity))
        sigma = -np.log(1 - opacity)
        depth = -np.log((1 + np.exp(-100 * sigma)) / 2) / sigma
        assert made["fog"].pick(100, 100, 50, 50).y == pytest.approx(99.5 - depth, abs=0.6)


def test_make_a_figure(read):
    read()
    for panel in map(Image.open, ["figure-a.tif", "figure-b.tif"]):
        assert panel.width / panel.info["dpi"][0] * 25.4 == pytest.approx(89, abs=0.1)


def test_path_trace(read):
    read()
    assert changed_share(pixels("trace-local.png"), pixels("trace-paths.png")) > 0.05
    red, _, blue = pixels("brain.png")[35:75, 45:85].mean(axis=(0, 1))
    assert red > 100 and red > blue + 20


def decode(movie):
    data = subprocess.check_output(["ffmpeg", "-v", "error", "-i", movie, "-f", "rawvideo",
                                    "-pix_fmt", "rgb24", "-"])
    return np.frombuffer(data, "uint8").reshape(-1, 240, 320, 3)


@pytest.mark.skipif(shutil.which("ffmpeg") is None, reason="needs ffmpeg")
def test_make_a_movie(read):
    read()
    assert Image.open("movie-orbit.gif").n_frames == 3
    side, top, side_again = decode("flight.mp4")
    assert changed_share(side, side_again) < 0.02 < 0.2 < changed_share(side, top)
    back, middle, front = decode("sweep.webm")
    assert middle.mean() > max(back.mean(), front.mean()) + 10
    assert changed_share(pixels("frame-000.png"), pixels("frame-001.png")) > 0.02


def test_play_a_time_series(read):
    made = read()
    means = [float(row["mean"]) for row in rows("curve.csv")]
    assert means == pytest.approx(made["frames"][:, 16, 32, 48], rel=1e-5)
    assert Image.open("time-ring.gif").n_frames == 16 and has_heat("frame-8.png")


def test_share_a_scene(read):
    """What a browser makes of a page, and of the example that is quoted, is in tests/web."""
    read()
    assert json.load(open("atlas.vlxscene"))["volumes"][0]["buffer"]["path"] == "ch2bet.nii.gz"
    assert sum(each.file_size for each in zipfile.ZipFile("atlas.vlxscene.zip").infolist()) > 1e6
    assert np.ptp(pixels("right.png"), axis=2).max() > 150
    page = open("share-page.html").read()
    assert "<title>The AAL atlas</title>" in page and "Hippocampus_L" in page
    assert {"volumex.js", "scene.js"} <= set(os.listdir("head_files"))


def test_explore_a_large_volume(read):
    source = read()["viewer"].volume.props.source
    size = nibabel.load("ch2better.nii.gz").shape
    assert tuple(source.get_level_size(0)) == size and np.prod(size) > 32 << 20


def test_embed_in_c(read):
    read()
    assert os.access("viewer", os.X_OK)


def test_lay_out_in_glade(read):
    [volume] = read()["builder"].get_object("scene").list_volumes()
    assert len(volume.props.labels.list_labels()) == 117


def test_the_readmes_python(tmp_path):
    """Its commands build, test and package the project, which .ci/run and tests/install do."""
    [code] = [text for language, text in list_blocks(README) if language == "python"]
    Reading(README, tmp_path).run_python(code.replace("head.png", str(tmp_path / "head.png")))
    assert np.ptp(pixels(tmp_path / "head.png"), axis=2).max() > 150


def test_every_page_has_a_test_and_is_listed():
    for name in PAGES:
        assert f"test_{name.replace('-', '_')}" in globals()
        assert f"{name}.md)" in INDEX.read_text()


@pytest.mark.parametrize("name", PAGES)
def test_what_is_not_run_is_quoted_from_an_example(name):
    def words(text):
        return " ".join(text.split())

    examples = [words(path.read_text()) for path in EXAMPLES.glob("*/*") if path.is_file()]
    assert [text for language, text in list_blocks(PAGES[name])
            if language not in ("python", "sh", "text")
            and not any(words(text) in example for example in examples)] == []


@pytest.mark.parametrize("name", PAGES)
def test_the_python_can_be_pasted_at_the_prompt(name, capsys):
    """There, only an empty line ends an indented block."""
    prompt = InteractiveConsole()
    prompt.runcode = lambda code: None
    for language, text in list_blocks(PAGES[name]):
        for line in text.split("\n") if language == "python" else []:
            prompt.push(line)
    assert capsys.readouterr().err == ""


def test_a_page_leads_to_every_example_and_picture():
    text = "".join(page.read_text() for page in PAGES.values())
    linked = {EXAMPLES / path for path in re.findall(r"demo/examples/([\w./-]+)\)", text)}
    assert [path for path in EXAMPLES.glob("*/*") if not {path, path.parent} & linked] == []
    assert {*DOCS.glob("images/guide/*")} == {
        picture for page in PAGES.values() for picture in list_pictures(page)}
