import nibabel
import numpy as np
import pytest


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """steps.nii has the value 10 × z + 20 in its slice z; blob.nii is a lopsided pair of balls."""
    monkeypatch.chdir(tmp_path)
    x, y, z = np.mgrid[:24, :24, :12]
    nibabel.save(nibabel.Nifti1Image((10 * z + 20).astype("uint8"), np.diag([1, 1, 2.5, 1])),
                 "steps.nii")
    blob = np.maximum(7 - np.sqrt((x - 9) ** 2 + (y - 12) ** 2 + (2 * z - 12) ** 2),
                      4 - np.sqrt((x - 18) ** 2 + (y - 17) ** 2 + (2 * z - 15) ** 2))
    nibabel.save(nibabel.Nifti1Image((30 * blob.clip(0)).astype("uint8"), np.diag([1, 1, 2, 1])),
                 "blob.nii")
