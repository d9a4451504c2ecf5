"""What `convert` keeps, and that no saving loses anything."""
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import nibabel
import numpy as np
import PIL.Image
import pytest

from dicoms import write_series
from volumes import (CLI, OBLIQUE, affine, check, info, label_table, needs, noise, nrrd_geometry,
                     refuse, succeed, write_nrrd)

DATA = noise()
LABELS = noise(dtype="uint8") % 4
CARET = """<?xml version="1.0" encoding="UTF-8"?> <CaretExtension><VolumeInformation Index="0">
<LabelTable><Label Key="0" Red="1" Green="1" Blue="1" Alpha="0"><![CDATA[???]]></Label>
<Label Key="2" Red="0" Green="0.5" Blue="1" Alpha="1"><![CDATA[Überrest <a>]]></Label>
<Label Key="1" Red="255" Green="51" Blue="0" Alpha="255">a ]]&gt; b &amp; c</Label>
</LabelTable><VolumeType><![CDATA[Label]]></VolumeType></VolumeInformation></CaretExtension>"""
NAMED = {1: ("a ]]> b & c", (1, 0.2, 0)), 2: ("Überrest <a>", (0, 0.5, 1))}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save_with_table(name, data=LABELS, xml=CARET, code=30, kind=nibabel.Nifti1Image, order="<"):
    image = kind(data, OBLIQUE, kind.header_class(endianness=order), dtype=data.dtype)
    image.header.extensions += [nibabel.nifti1.Nifti1Extension(6, b"a comment"),
                                nibabel.nifti1.Nifti1Extension(code, xml.encode())]
    image.to_filename(name)
    return name


def names(path):
    rows = json.loads(succeed("measure", "--json", path).stdout)["labels"]
    return {row["id"]: row["name"] for row in rows}


@pytest.mark.parametrize("name, options", [
    ("a.nii.gz", {"code": 0}), ("a.nii", {"kind": nibabel.Nifti2Image, "order": ">"}),
    ("a.img", {"kind": nibabel.Nifti1Pair}),
])
def test_a_caret_table_names_the_labels(name, options):
    assert label_table(save_with_table(name, **options)) == NAMED
    check(name, LABELS, OBLIQUE)


@pytest.mark.parametrize("options", [{"data": LABELS / 4}, {"data": DATA},
                                     {"xml": CARET.replace("[Label]", "[Anatomy]")}])
def test_a_table_that_came_with_a_copied_header_makes_no_labels(options):
    succeed("convert", save_with_table("a.nii", **options), "b.nii")
    assert not nibabel.load("b.nii").header.extensions


def test_a_damaged_table_spoils_nothing_else():
    assert "damaged" in info(save_with_table("a.nii", xml=CARET[:-80]))["warnings"][0]
    check("a.nii", LABELS)


def test_names_and_colours_survive_nrrd():
    assert succeed("convert", save_with_table("a.nii"), "b.nrrd").stderr == ""
    table = label_table("b.nrrd")
    assert table.pop(3)[0] == "Label 3" and table == NAMED
    check("b.nrrd", LABELS, OBLIQUE)


def test_overlaps_survive_nrrd_and_are_told_of_in_nifti():
    layers = np.zeros((2, 6, 1, 1), "uint8")
    layers[0, :5] = layers[1, 4:] = 1
    write_nrrd(Path("a.nrrd"), layers, "kinds: list domain domain domain\n"
               + nrrd_geometry(OBLIQUE, before="none ") + "".join(
                   f"Segment{i}_Name:={name}\nSegment{i}_LabelValue:=1\nSegment{i}_Layer:={i}\n"
                   for i, name in enumerate(["liver", "lesion"])))
    succeed("convert", "a.nrrd", "b.nrrd")
    check("b.nrrd", layers[0], OBLIQUE, "--series=layer0")
    check("b.nrrd", layers[1] * 2, OBLIQUE, "--series=layer1")
    assert names("b.nrrd") == {1: "liver", 2: "lesion"}
    assert "overlap" in succeed("convert", "b.nrrd", "c.nii", "--channel=0").stderr
    check("c.nii", np.array([1, 1, 1, 1, 2, 2]).reshape(6, 1, 1))


@pytest.mark.parametrize("qform, given, saved", [
    (OBLIQUE, (1, 4), (1, 4)), (OBLIQUE, (0, 3), (3, 3)), (OBLIQUE, (2, 0), (2, 2)),
    (affine(np.eye(3)), (1, 4), (4, 4)),  # the qform that is saved is the sform's matrix
])
def test_convert_keeps_the_space(qform, given, saved):
    image = nibabel.Nifti1Image(noise((5, 4, 3, 2)), None)
    image.set_qform(qform, given[0])
    image.set_sform(OBLIQUE, given[1])
    image.to_filename("a.nii")
    succeed("convert", "a.nii", "b.nii.gz", "--frame=1")
    header = nibabel.load("b.nii.gz").header
    assert (header["qform_code"], header["sform_code"]) == saved


@pytest.mark.parametrize("intent", [("label", ()), ("neuroname", ()), ("t test", (12,))])
def test_convert_keeps_the_intent(intent):
    image = nibabel.Nifti2Image(LABELS, OBLIQUE)
    image.header.set_intent(*intent)
    image.to_filename("a.nii")
    succeed("convert", "a.nii", "b.nii")
    assert nibabel.load("b.nii").header.get_intent()[:2] == intent


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("command", [
    "convert a.nii a.nii", "convert a.nii link.nii", "convert link.nii hard.nii",
    "convert a.nii here/a.nii", "convert a.nhdr data.nii", "convert slices slices/1.png",
    "convert data.nii a.nii --raw-size=5x4x3 --raw-type=int16 --reference=link.nii",
    "convert data.nii data.nii --raw-size=5x4x3 --raw-type=int16",
    "convert a.nii link.stl --label=1", "slice a.nii --labels=slices -o slices/0.png",
    "render slices --backend=cpu --size=8 --orbit=1 -o slices/%d.png",
    "slice --volume=slices/2.png -o slices/2.png", "convert dicom dicom/b.nii",
])
def test_no_command_saves_over_what_it_read(command):
    nibabel.save(nibabel.Nifti1Image(LABELS, np.eye(4)), "a.nii")
    for name in ("link.nii", "link.stl"):
        Path(name).symlink_to("a.nii")
    os.link("a.nii", "hard.nii")
    Path("here").symlink_to(".")
    write_nrrd(Path("a.nhdr"), DATA, "data file: data.nii\n", b"")
    Path("data.nii").write_bytes(DATA.tobytes("F"))
    Path("slices").mkdir()
    for z in range(3):
        PIL.Image.fromarray(LABELS[..., z].T).save(f"slices/{z}.png")
    if "dicom" in command:
        needs("dicom")
        write_series(Path("dicom"), DATA, OBLIQUE)
        next(Path("dicom").iterdir()).rename("dicom/b.nii")
    before = contents()
    refuse(*command.split(), saying="would lose data")
    assert contents() == before


def test_an_earlier_output_in_the_input_folder_may_be_replaced():
    for z in range(3):
        PIL.Image.fromarray(LABELS[..., z].T).save(f"{z}.png")
    for _ in range(2):
        succeed("convert", ".", "all.nii")
    check("all.nii", LABELS)


def is_writing(process):
    try:
        return any("/out/" in os.readlink(link) and link.stat().st_size > 0
                   for link in Path(f"/proc/{process.pid}/fd").iterdir())
    except OSError:
        return False


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_save_leaves_nothing(number):
    Path("out").mkdir()
    try:
        os.close(os.open("out", os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("the file system has no unnamed files")
    Path("out/old.nii.gz").write_bytes(b"old")
    Path("a_256x256x256_uint8.raw").write_bytes(np.random.default_rng(1).bytes(1 << 24))
    with subprocess.Popen([CLI, "convert", "a_256x256x256_uint8.raw", "out/old.nii.gz"]) as process:
        while process.poll() is None and not is_writing(process):
            time.sleep(0.001)
        process.send_signal(number)
    assert process.returncode == -number
    assert [path.read_bytes() for path in Path("out").iterdir()] == [b"old"]
