"""No command lets a file's own text steer the terminal, and JSON stays exact."""
import json
import unicodedata

import numpy as np
import pytest

from dicoms import write_series
from volumes import OBLIQUE, needs, noise, run, succeed, write_nrrd

ONE_LINE = "a\x1b[2Jb\x9b31mc\u202ed\u2066e\u200ff\u2028g\x7fh\x07i"
NASTY = ONE_LINE + "\nforged\r"


def lines_of(*arguments):
    result = run(*arguments)
    text = result.stdout + result.stderr
    assert [c for c in text if c != "\n" and unicodedata.category(c) in ("Cc", "Cf", "Zl")] == []
    assert "\nforged" not in text
    return text


def test_presets(tmp_path):
    path = tmp_path / "presets.json"
    path.write_text(json.dumps([{"Name": name, "RGBPoints": [0, 0, 0, 0, 1, 1, 1, 1]}
                                for name in (NASTY, "plain")]))
    assert len(lines_of("presets", path).splitlines()) == 2
    scan = write_nrrd(tmp_path / "a.nrrd", noise())
    for look in (path, f"{path}:absent"):
        assert "forged" in lines_of("slice", scan, "--tf", look, "--size=8x8", "-o",
                                    tmp_path / "a.png")


def test_series(tmp_path):
    needs("dicom")
    write_series(tmp_path, noise(), OBLIQUE, SpecificCharacterSet="ISO_IR 192",
                 SeriesDescription="a\u202eb\x9bc\x1bd")
    write_nrrd(tmp_path / NASTY, noise())
    for command in ("series", "info"):
        assert "forged" in lines_of(command, tmp_path)
        series = json.loads(lines_of(command, "--json", tmp_path))["series"]
        assert series[0]["name"].startswith("a\u202eb") and series[1]["id"] == NASTY


@pytest.mark.parametrize("form", [[], ["--csv"], ["--json"]])
def test_label_names(tmp_path, form):
    scan = write_nrrd(tmp_path / "a.nrrd", noise())
    labels = write_nrrd(tmp_path / "a.seg.nrrd", np.ones((5, 4, 3), "uint8"),
                        f"Segment0_Name:={ONE_LINE}\nSegment0_LabelValue:=1\n")
    text = lines_of("measure", scan, "--labels", labels, *form)
    assert "31mc" in text
    if form == ["--json"]:
        assert json.loads(text)["labels"][0]["name"] == ONE_LINE


@pytest.mark.parametrize("form", [[], ["--csv"], ["--json"]])
def test_measurement_names(tmp_path, form):
    path = tmp_path / "a.mrk.json"
    path.write_text(json.dumps({"markups": [{
        "type": "ROI", "name": NASTY, "center": [0, 0, 0], "size": [4, 4, 4],
        "controlPoints": [{"position": [0, 0, 0]}]}]}))
    arguments = ["measure", write_nrrd(tmp_path / "a.nrrd", noise()), "--markups", path, *form]
    succeed(*arguments)
    assert "forged" in lines_of(*arguments)


def test_file_names_and_options(tmp_path):
    for arguments in (["info", tmp_path / NASTY], ["info", "--" + NASTY], [NASTY],
                      ["render", "--mode=" + NASTY]):
        assert lines_of(*arguments).count("\n") == 1
