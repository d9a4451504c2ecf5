"""The Python examples of the reference run, and print what their comments say."""

import re

import numpy
import pytest
import volumex
from manual import ROOT

PAGES = ["buffers", "figures", "labels", "measuring", "picking", "slices", "time",
         "transfer-functions", "undo", "volumes"]


@pytest.fixture
def names(tmp_path, monkeypatch):
    """What the examples take for granted: a few small files, and a scene with a labelled CT."""
    monkeypatch.chdir(tmp_path)
    distance = numpy.linalg.norm(numpy.indices((32, 32, 32)) - 15.5, axis=0)
    arrays = {"ct": numpy.interp(distance, [6, 8, 13, 15], [600, 40, 40, -1000]),
              "pet": 10 * numpy.exp(-distance / 4), "organs": distance < 6}
    for name, array in arrays.items():
        volumex.Buffer.from_numpy(array).save(f"{name}.nii.gz")
    scene = volumex.Scene()
    [volume] = scene.open("ct.nii.gz", labels="organs.nii.gz")
    return {"numpy": numpy, "volumex": volumex, "scene": scene, "volume": volume,
            "labels": volumex.Buffer.from_numpy(distance < 3)}


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of(page, names, capsys):
    text = (ROOT / f"docs/reference/{page}.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"^```python\n(.*?)^```", text, re.S | re.M))
    assert script
    if "cairo." in script:
        names["cairo"] = pytest.importorskip("cairo")
    if "bold.nii.gz" in script:
        nibabel = pytest.importorskip("nibabel")
        frames = numpy.arange(8 * 50, dtype=numpy.int16).reshape(2, 2, 2, 50)
        nibabel.Nifti1Image(frames, numpy.eye(4)).to_filename("bold.nii.gz")
    exec(script, names)
    promised = re.findall(r"^print.*  # (.*)", script, re.M)
    assert [line for line in capsys.readouterr().out.splitlines() if line in promised] == promised
    if "sequence" in names:
        names["sequence"].pause()
