"""RT structure sets as labels."""
import os
from pathlib import Path

import nibabel
import numpy as np
import pytest
from pydicom.dataset import Dataset

from segments import check_masks, contour, labels, measure, write_image, write_rtstruct
from volumes import OBLIQUE, affine, needs, refuse, rotation, voxels

SHAPE = (24, 20, 10)
X, Y, Z = np.indices(SHAPE)
Points = list[tuple[float, float]]


@pytest.fixture
def path(tmp_path: Path) -> Path:
    needs("dicom")
    return tmp_path / "rs.dcm"


def circle(x: float, y: float, radius: float) -> Points:
    return [(x + radius * np.cos(a), y + radius * np.sin(a)) for a in np.radians(range(360))]


def disc(x: float, y: float, radius: float) -> np.ndarray:
    return np.hypot(X - x, Y - y) < radius


def square(low: float, high: float) -> Points:
    return [(low, low), (high, low), (high, high), (low, high)]


def block(low: float, high: float) -> np.ndarray:
    return (X > low) & (X < high) & (Y > low) & (Y < high)


def on_image(path: Path, matrix: np.ndarray = OBLIQUE,
             shape: tuple[int, ...] = SHAPE) -> list[object]:
    return [path, "--reference", write_image(path.with_name("a.nii"), shape, matrix)]


RING = block(1.5, 17.5) & ~block(5.5, 12.5)
FIGURES = {
    "disc": ([circle(11, 9, 7.5)], disc(11, 9, 7.5)),
    "two": ([circle(5, 5, 3.5), circle(16, 12, 4.5)[::-1]], disc(5, 5, 3.5) | disc(16, 12, 4.5)),
    "hole": ([square(5.5, 12.5), square(1.5, 17.5)], RING),
    "hole the other way round": ([square(1.5, 17.5), square(5.5, 12.5)[::-1]], RING),
    "keyhole": ([square(1.5, 17.5) + [(1.5, 1.5), (5.5, 5.5)] + square(5.5, 12.5)[::-1]
                 + [(1.5, 1.5)]], RING),
    "island": ([square(7.5, 9.5), square(1.5, 17.5), square(5.5, 12.5)], RING | block(7.5, 9.5)),
    "crossing": ([square(1.5, 9.5), square(6.5, 15.5)], block(1.5, 9.5) | block(6.5, 15.5)),
    "twice": ([square(1.5, 9.5)] * 2, block(1.5, 9.5)),
    "past the rim": ([square(-40, 6.5)], block(-1, 6.5)),
    "eight": ([[(2, 1.5), (18, 17.5), (2, 17.5), (18, 1.5)]], abs(X - 10) < np.where(
        abs(Y - 9.5) < 8, abs(Y - 9.5), 0)),
}


@pytest.mark.parametrize("matrix", [OBLIQUE, affine(np.diag([-1, 1, -3])),
                                    affine([[0, 0, 2], [1, 0, 0], [0, -1, 0]]),
                                    affine([[1, 0, 0], [0, 1, 0.9], [0, 0, 2.5]])])
def test_figures_on_the_slices_of_the_image(path: Path, matrix: np.ndarray) -> None:
    slices = [0, 1, 2, 7, 9]
    write_rtstruct(path, {n: [contour(points, matrix, z) for z in slices for points in outlines]
                          for n, (outlines, _) in enumerate(FIGURES.values(), 1)})
    found = labels(*on_image(path, matrix))
    for n, (name, (_, mask)) in enumerate(FIGURES.items(), 1):
        np.testing.assert_array_equal(found.masks[n], mask & np.isin(Z, slices), name)
    np.testing.assert_allclose(found.matrix, matrix, atol=1e-3)
    assert not found.warnings


def test_exclusive_contours(path: Path) -> None:
    write_rtstruct(path, {1: [contour(square(*ends), OBLIQUE, 4, "CLOSEDPLANAR_XOR")
                              for ends in ((1.5, 9.5), (6.5, 15.5))]})
    check_masks(labels(*on_image(path)), {1: (block(1.5, 9.5) ^ block(6.5, 15.5)) & (Z == 4)})


def test_names_colors_and_what_has_no_area(path: Path) -> None:
    outline = [contour(square(1.5, 9.5), OBLIQUE, 4)]
    write_rtstruct(path, {7: outline, 0: outline, 2: [contour([(3, 3)], OBLIQUE, 4, "POINT")],
                          3: [contour(square(1, 9), OBLIQUE, 4, "OPEN_PLANAR")], 4: [],
                          5: [contour(square(1, 9), OBLIQUE, 40)]},
                   {7: [255, 0, 51], 0: [0, 102, 0]})
    found = labels(*on_image(path))
    check_masks(found, dict.fromkeys((7, 8), block(1.5, 9.5) & (Z == 4)))
    assert (found.names[7], found.names[8]) == ("region 7", "region 0")
    assert found.colors[7] + found.colors[8] == pytest.approx([1, 0, 0.2, 0, 0.4, 0], abs=0.003)
    assert "voxels: region 3, region 2" in found.warnings and "voxels: region 5" in found.warnings


def ball(radius: float, step: float) -> list[Dataset]:
    return [contour(circle(0, 0, np.sqrt(radius**2 - z**2))[::6], np.eye(4), z)
            for z in np.arange(step - radius, radius, step)]


@pytest.mark.parametrize("linear", [
    np.eye(3), np.diag([1, 1, 0.7]), np.diag([1, 1, 3.1]), rotation((1, 0, 0), 90),
    rotation((0, 1, 0), 90), rotation((1, 2, 3), 40), rotation((1, 0, 0), 3)])
def test_a_grid_that_the_contours_were_not_drawn_on(path: Path, linear: np.ndarray) -> None:
    shape, matrix = (40, 40, 60), affine(linear, linear @ [-19.4, -19.3, -30])
    write_rtstruct(path, {1: ball(16, 2)})
    mask = labels(*on_image(path, matrix, shape)).masks[1]
    points = nibabel.affines.apply_affine(matrix, np.moveaxis(np.indices(shape), 0, -1))
    plane = np.floor(points[..., 2] / 2 + 0.5 + 1e-4) * 2
    expected = np.hypot(np.hypot(points[..., 0], points[..., 1]), plane) < 16
    assert (mask != expected).sum() < 0.01 * expected.sum()


def test_with_no_image_it_gets_a_grid_of_its_own(path: Path) -> None:
    write_rtstruct(path, {1: [contour(square(0, 10), OBLIQUE, z) for z in (0, 1, 2, 6)]})
    row = measure(path)[1]
    assert row["ml"] == pytest.approx(4 * 100 * np.linalg.det(OBLIQUE) / 1000, rel=0.01)
    assert row["centroid"] == pytest.approx((OBLIQUE @ [5, 5, 2.25, 1])[:3], abs=0.05)
    assert "--reference" in labels(path).warnings


def test_damage_is_named(path: Path) -> None:
    outline = contour(square(1, 9), OBLIQUE, 4)
    refuse("info", write_rtstruct(path, {1: []}), saying="no closed contours")
    outline.ContourData = outline.ContourData[:-1]
    refuse("info", write_rtstruct(path, {6: [outline]}), saying="region 6")
    refuse("info", write_rtstruct(path, {1: [contour(square(0, 1e8), OBLIQUE, 0)]}),
           saying="invalid points")


@pytest.mark.skipif("VOLUMEX_CORPUS" not in os.environ, reason="needs the corpus")
@pytest.mark.parametrize("scan", ["CT", "PET"])
def test_a_sarcoma_has_the_voxels_of_its_published_mask(scan: str) -> None:
    needs("dicom")
    folder = Path(os.environ["VOLUMEX_CORPUS"], "studies/fusion/sts_025")
    found = nibabel.Nifti1Image(*voxels(folder / scan / "mask/RS.dcm",
                                        "--reference", folder / scan / "image"))
    published = nibabel.load(folder / f"nifti/{scan}_mask.nii.gz")
    np.testing.assert_array_equal(nibabel.as_closest_canonical(found).get_fdata(),
                                  nibabel.as_closest_canonical(published).get_fdata() > 0)
