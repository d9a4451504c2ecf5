"""Scenes in the command: every way of reading a file is found again, and options override."""

import gzip
import json
import shutil
import zipfile
from pathlib import Path

import nibabel
import numpy as np
import pytest

import dicoms
import zarrs
from volumes import info, needs, noise, refuse, succeed
from whole_studies import write_study

SMALL = ["--size=40"]
BOX = {"type": "ROI", "center": [-2, -2, 2], "size": [3, 3, 3]}
HDR = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n" + bytes([200, 9, 9, 129, 9, 9, 200, 129])


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    write("ct.nii", noise((6, 5, 4)))
    write("labels.nii", np.arange(120, dtype="uint8").reshape(6, 5, 4) // 40)
    Path("m.obj").write_text("v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 4\n"
                             "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n")


def write(name: str, data: np.ndarray) -> None:
    nibabel.save(nibabel.Nifti1Image(data, np.eye(4)), name)


def picture(command: str, *arguments: object) -> bytes:
    backend = ["--backend=cpu"] if command == "render" else []
    succeed(command, *arguments, *backend, *SMALL, "-o", "out.png")
    return Path("out.png").read_bytes()


def check_round_trip(command: str, *arguments: object) -> str:
    """Returns the text of the scene, which must embed nothing."""
    assert picture(command, *arguments, "--save-scene=s.vlxscene") == picture(command, "s.vlxscene")
    assert info("s.vlxscene")["scene"]["changed"] == []
    assert not Path("s.vlxscene.data").exists()
    return Path("s.vlxscene").read_text()


def test_a_folder_moves_and_options_override(tmp_path, monkeypatch):
    options = ["ct.nii", "--labels=labels.nii", "--surface=m.obj:color=gold", "--keep=mesh:m.obj",
               "--title=T", "--text=2,2,a", "--view=Top:elevation=80", "--shininess=3"]
    more = ["--shininess=50", "--zoom=2", "--title=U", "--opacity=0.5", "--cut=sphere:0,0,0,1",
            "--tf=hot"]
    check_round_trip("render", *options)
    changed = picture("render", *options, *more)

    shutil.move(tmp_path / "work", tmp_path / "moved")
    monkeypatch.chdir(tmp_path)
    assert picture("render", "moved/s.vlxscene", *more) == changed
    assert picture("render", "moved/s.vlxscene") != changed
    assert info("moved/s.vlxscene")["scene"]["views"] == ["Top"]


def test_each_slice_keeps_its_settings():
    coronal = ["--plane=coronal", "--zoom=2", "--thickness=2", "--convention=neurological"]
    check_round_trip("slice", "ct.nii", *coronal, "--position=1,2,3")
    succeed("slice", "s.vlxscene", "--plane=axial", "--roll=30", "--save-scene=s.vlxscene")
    assert picture("slice", "s.vlxscene") == picture("slice", "ct.nii", "--roll=30",
                                                     "--position=1,2,3")
    assert picture("slice", "s.vlxscene", "--plane=coronal") == picture(
        "slice", "ct.nii", *coronal, "--position=1,2,3")


def test_raw_files_and_frames():
    Path("v.bin").write_bytes(b"abc" + noise().astype(">i2").tobytes())
    check_round_trip("render", "v.bin", "--raw-size=3x4x5", "--raw-type=int16",
                     "--raw-byte-order=big", "--raw-header-bytes=3", "--raw-spacing=1,2,3")

    times = noise((5, 4, 3, 3))
    write("t.nii", times)
    check_round_trip("slice", "t.nii", "--frame=2")
    assert picture("slice", "s.vlxscene", "--frame=1") == picture("slice", "t.nii", "--frame=1")
    times[0, 0, 0, 1] ^= 1
    write("t.nii", times)
    assert "“t.nii” has changed" in succeed("info", "s.vlxscene").stderr


def test_a_study_with_all_that_belongs_to_it():
    needs("dicom")
    write_study(Path("study"))
    assert "Secret" not in check_round_trip("render", "study", "--with-related", "--units=auto")
    assert [volume["has_labels"] for volume in info("s.vlxscene")["scene"]["volumes"]][0]


@pytest.mark.parametrize("name", ["MULLER_ANNA", "AnnaMüller2024", "scan-ab4711"])
def test_no_patient_is_named(name):
    needs("dicom")
    patient = {"PatientName": "Müller^Anna", "PatientID": "AB-4711",
               "SpecificCharacterSet": "ISO_IR 192"}
    dicoms.write_series(Path(name, "ct"), noise(), dicoms.AXIAL, **patient)
    shutil.copy("ct.nii", f"{name}.nii")
    text = check_round_trip("render", Path(name, "ct"), f"--volume={name}.nii").lower()
    assert not any(word in text for word in ["ller", "anna", "4711"])

    # A mask may fit another patient's folder, so what has changed is not shown.
    dicoms.write_series(Path(name, "ct"), noise(seed=2), dicoms.AXIAL, **patient)
    refuse("info", "s.vlxscene", saying="another patient")


def test_an_archive_holds_all_and_no_header():
    needs("dicom")
    needs("archive")
    dicoms.write_series(Path("dicom"), noise(), dicoms.AXIAL)
    write("t.nii", noise((5, 4, 3, 2)))
    Path("sky.hdr").write_bytes(HDR)
    before = picture("render", "dicom", "--volume=t.nii", "--surface=m.obj", "--frame=1",
                     "--illumination=path-traced", "--pixel-samples=2", "--environment=sky.hdr",
                     "--save-scene=s.vlxscene")
    assert '"path": "sky.hdr"' in Path("s.vlxscene").read_text()
    succeed("convert", "s.vlxscene", "../all.zip")
    for path in Path().iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()

    assert picture("render", "../all.zip", "--save-scene=again.vlxscene") == before
    assert picture("render", "again.vlxscene") == before
    with zipfile.ZipFile("../all.zip") as archive:
        archive.extractall("unpacked")
    assert picture("render", "unpacked/scene.vlxscene") == before
    for path in Path("unpacked").rglob("*.nrrd"):
        header, data = path.read_bytes().split(b"\n\n", 1)
        assert b"Secret" not in header + gzip.decompress(data)


def test_missing_files():
    before = picture("render", "ct.nii", "--surface=m.obj", "--save-scene=s.vlxscene")
    Path("ct.nii").rename("../found.nii")
    refuse("render", "s.vlxscene", "-o", "out.png", saying="“ct.nii” is missing")
    assert info("s.vlxscene", "--allow-missing")["scene"]["missing"] == ["ct.nii"]
    assert picture("render", "s.vlxscene", "--locate=ct.nii=../found.nii",
                   "--save-scene=s.vlxscene") == before
    assert picture("render", "s.vlxscene") == before


def test_a_store_by_its_path():
    zarrs.write_image(Path("a.zarr"), noise((4, 6, 8)))
    assert '"path": "a.zarr"' in check_round_trip("slice", "a.zarr")


def test_a_url_is_opened_only_if_allowed():
    needs("http")
    zarrs.write_image(Path("a.zarr"), noise((4, 6, 8)))
    with zarrs.serve(Path()) as server:
        before = picture("slice", f"{server.url}/a.zarr", "--save-scene=s.vlxscene")
        scene = json.loads(Path("s.vlxscene").read_text())
        scene["volumes"].append({"buffer": {"path": f"{server.url}/ct.nii"}})
        scene["settings"]["environment"] = f"{server.url}/sky.hdr"
        Path("more.vlxscene").write_text(json.dumps(scene))
        server.requests.clear()

        refuse("slice", "s.vlxscene", "-o", "out.png", saying="--allow-network")
        assert len(info("more.vlxscene", "--allow-missing")["scene"]["remote"]) == 3
        assert server.requests == []
        assert picture("slice", "s.vlxscene", "--allow-network") == before


def test_measure_convert_and_export():
    Path("r.mrk.json").write_text(json.dumps({"markups": [BOX]}))
    succeed("render", "ct.nii", "--labels=labels.nii", "--markups=r.mrk.json", "--title=Hello",
            "--save-scene=s.vlxscene")
    figures = json.loads(succeed("measure", "s.vlxscene", "--json").stdout)
    values = noise((6, 5, 4)).astype(float)
    assert [row["mean"] for row in figures["labels"]] == pytest.approx(
        [values[2:4].mean(), values[4:].mean()])
    assert figures["regions"][0]["mean"] == pytest.approx(values[1:4, 1:4, 1:4].mean())

    succeed("convert", "s.vlxscene", "values.nii")
    succeed("convert", "s.vlxscene", "mask.nii", "--label=2")
    assert np.array_equal(nibabel.load("values.nii").get_fdata(), values)
    assert np.count_nonzero(nibabel.load("mask.nii").get_fdata()) == 40
    succeed("export", "s.vlxscene", "-o", "page.html", *SMALL)
    assert "Hello" in Path("page.html").read_text()


def test_refusals():
    succeed("convert", "ct.nii", "s.vlxscene")
    refuse("render", "ct.nii", "--save-scene=ct.nii", saying=".vlxscene")
    refuse("info", "s.vlxscene", "--channel=1", saying="--scene-volume")
    refuse("info", "s.vlxscene", "--scene-volume=3", saying="no volume “3”")
    refuse("measure", "s.vlxscene", saying="no labels")
    refuse("convert", "s.vlxscene", "ct.nii", saying="same file")
