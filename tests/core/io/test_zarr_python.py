"""Stores from zarr-python and ome-zarr, and theirs from us. Both come from conda-forge."""
import json
import os
import subprocess
from pathlib import Path

import nibabel
import numpy as np
import pytest
from volumes import check, info, label_table, noise, succeed, voxels
from zarrs import serve

PYTHON = Path(os.environ.get("VOLUMEX_CONDA_DIR",
                             os.environ["VOLUMEX_SOURCE_DIR"] + "/build-conda"), "zarr/bin/python")
pytestmark = pytest.mark.skipif(not PYTHON.exists(), reason="there is no conda environment")


def run_theirs(*arguments):
    clean = {name: value for name, value in os.environ.items()
             if name not in ("PYTHONPATH", "LD_LIBRARY_PATH")}
    return subprocess.check_output([PYTHON, Path(__file__).with_name("zarr_python.py"), *arguments],
                                   env=clean, text=True)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    run_theirs("write", folder)
    return folder


def test_the_arrays_of_zarr_python(written):
    stores = sorted(written.glob("*.zarr"))
    assert len(stores) == 10
    with serve(written) as server:
        for store in stores:
            check(store, np.load(written / "data.npy").T)
            check(f"{server.url}/{store.name}", np.load(written / "data.npy").T)


@pytest.mark.parametrize("version", ["0.4", "0.5"])
def test_the_images_of_ome_zarr(written, version):
    store, data = written / f"{version}.ome", np.load(written / "data.npy").T
    check(store, data, None, "--channel=1")
    check(store, data % 3, None, "--series=labels/cells")
    found = info(store, "--channel=0")
    assert (found["levels"], found["channels"], found["warnings"]) == (5, 2, [])
    assert label_table(store / "labels/cells")[1] == ("one", (1, 0, 0))


def test_ome_zarr_reads_what_is_converted(tmp_path):
    data, store = noise((530, 70, 66, 2, 2)) >> 8, tmp_path / "a.ome.zarr"
    data[:200] = 0
    matrix = nibabel.affines.from_matvec(np.eye(3) / 2, [1, 2, 3])
    nibabel.save(nibabel.Nifti1Image(data, matrix), tmp_path / "a.nii")
    nibabel.save(nibabel.Nifti1Image(data[..., 0, 0] % 5, matrix), tmp_path / "parts.nii")
    succeed("convert", tmp_path / "a.nii", store, f"--labels={tmp_path}/parts.nii")

    image, labels = json.loads(run_theirs("read", store))
    assert "OMERO" in image["specs"] and "Label" in labels["specs"]
    assert [shape[2:] for shape in image["shapes"]] == labels["shapes"]
    assert image["coordinateTransformations"][1] == [
        {"type": "scale", "scale": [1, 1, 1, 1, 1]},
        {"type": "translation", "translation": [0, 0, 3.25, 2.25, 1.25]}]
    np.testing.assert_array_equal(np.load(f"{store}.0.npy"), data.transpose(3, 4, 2, 1, 0))
    np.testing.assert_array_equal(np.load(f"{store}.2.npy")[1, 1].T,
                                  voxels(store / "2", "--frame=1", "--channel=1")[0])
