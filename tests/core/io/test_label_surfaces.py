"""Labels saved as surfaces, read back here by the rules of each format."""
from pathlib import Path

import nibabel
import numpy as np
import pytest

from volumes import OBLIQUE, affine, refuse, succeed

MIRRORED = OBLIQUE @ np.diag([1, -1, 1, 1])
X, Y, Z = np.indices((32, 32, 32))


def read_triangles(path: Path) -> np.ndarray:
    data = path.read_bytes()
    assert b"SPACE=RAS" in data[:100]
    if path.suffix == ".stl":
        facets = np.frombuffer(data, [("normal", "<3f"), ("corners", "<(3,3)f"), ("", "<u2")],
                               offset=84)
        assert len(facets) == int.from_bytes(data[80:84], "little")
        np.testing.assert_allclose(np.linalg.norm(facets["normal"], axis=1), 1, atol=1e-5)
        return facets["corners"].astype(float)
    if path.suffix == ".obj":
        rows = [line.split() for line in data.decode().splitlines()]
        points = np.array([row[1:] for row in rows if row[0] == "v"], "float32")
        return points[np.array([row[1:] for row in rows if row[0] == "f"], int) - 1].astype(float)
    head, _, body = data.partition(b"end_header\n")
    count = int(head.split(b"element vertex ")[1].split()[0])
    faces = np.frombuffer(body, [("count", "u1"), ("corners", "<3i")], offset=12 * count)
    return np.frombuffer(body, "<3f", count)[faces["corners"]].astype(float)


def save(folder: Path, data: np.ndarray, matrix: np.ndarray, name: str = "a.stl",
         *options: str) -> np.ndarray:
    nibabel.save(nibabel.Nifti1Image(data.astype("uint8"), matrix), folder / "a.nii")
    succeed("convert", folder / "a.nii", folder / name, *options)
    return read_triangles(folder / name)


def check_solid(triangles: np.ndarray, mask: np.ndarray, matrix: np.ndarray) -> None:
    """Each edge is run once in each direction, around the volume of the voxels and their centre."""
    points, corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    starts, ends = corners.ravel(), np.roll(corners.reshape(-1, 3), 1, axis=1).ravel()
    edges = np.sort(starts * len(points) + ends)
    assert (np.diff(edges) > 0).all() and (edges == np.sort(ends * len(points) + starts)).all()

    volumes = np.linalg.det(triangles) / 6
    assert volumes.sum() == pytest.approx(mask.sum() * abs(np.linalg.det(matrix)), rel=0.01)
    np.testing.assert_allclose(volumes @ triangles.sum(1) / 4 / volumes.sum(),
                               nibabel.affines.apply_affine(matrix, np.argwhere(mask).mean(0)),
                               atol=0.25)


def test_the_formats_hold_the_same_solid(tmp_path: Path) -> None:
    data = (np.hypot(np.hypot(X - 12, Y - 15) - 8, Z - 9) < 3.5) * 5 + (Z > 20) * 2
    stl, ply, obj = (save(tmp_path, data, MIRRORED, name, "--label=5")
                     for name in ("a.stl", "a.ply", "a.obj"))
    check_solid(stl, data == 5, MIRRORED)
    assert np.array_equal(stl, ply) and np.array_equal(stl, obj)


def test_a_ball_loses_its_steps(tmp_path: Path) -> None:
    mask = np.linalg.norm([X - 15.2, Y - 15.6, Z - 15.9], axis=0) < 12
    triangles = save(tmp_path, mask, affine(np.eye(3), (-15.2, -15.6, -15.9)))
    errors = np.linalg.norm(triangles, axis=2) - 12
    assert abs(errors).max() < 0.25 and errors.std() < 0.06
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    assert np.linalg.norm(normals, axis=1).sum() / 2 == pytest.approx(4 * np.pi * 144, rel=0.01)


@pytest.mark.parametrize("mask", [
    np.ones((9, 7, 5), bool), np.ones((12, 12, 1), bool), (X == 3) & (Y == 4) & (Z == 5),
    (X == Y) & (Z == 7), (np.maximum.reduce([abs(X - 9), abs(Y - 9), abs(Z - 9)]) == 6),
    (X < 9) & (Y < 9) & (Z > 20)], ids="full slice voxel thread shell corner".split())
def test_thin_parts_cavities_and_the_rim(tmp_path: Path, mask: np.ndarray) -> None:
    check_solid(save(tmp_path, mask, OBLIQUE), mask, OBLIQUE)


def test_a_thin_vessel_keeps_its_length_and_width(tmp_path: Path) -> None:
    mask = (np.linalg.norm([X - 8, Y - 16, Z - 16], axis=0) < 7) | (Y == 16) & (Z == 16) & (X < 30)
    points = save(tmp_path, mask, np.eye(4)).reshape(-1, 3)
    along = points[(points[:, 0] > 20) & (points[:, 0] < 26)]
    assert points[:, 0].max() > 29 and np.hypot(*(along[:, 1:] - 16).T).min() > 0.45


def test_the_label_must_be_there_and_be_chosen(tmp_path: Path) -> None:
    old = save(tmp_path, X // 12, np.eye(4), "a.stl", "--label=2")
    refuse("convert", tmp_path / "a.nii", tmp_path / "a.stl", saying="--label=ID: 1, 2")
    refuse("convert", tmp_path / "a.nii", tmp_path / "a.stl", "--label=9", saying="are 1, 2")
    assert np.array_equal(read_triangles(tmp_path / "a.stl"), old)


def test_a_label_is_found_by_its_name_in_the_table_beside_it(tmp_path: Path) -> None:
    (tmp_path / "a.nii.txt").write_text("1 left\n2 right\n")
    by_name = save(tmp_path, X // 12, np.eye(4), "a.stl", "--label=right")
    assert np.array_equal(by_name, save(tmp_path, X // 12, np.eye(4), "b.stl", "--label=2"))
