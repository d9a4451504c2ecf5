"""The statistics of labels, regions and time series, against numpy."""

import csv
import io
import json
import locale
import os
import subprocess
import sys
from pathlib import Path

import gi
import nibabel
import numpy as np
import pytest

gi.require_version("Volumex", "1.0")
from gi.repository import GLib, Volumex  # noqa: E402

TEMPLATES = Path("/usr/share/mricron/templates")
SHAPE = (13, 17, 19)  # z, y, x


def rotation(rng):
    return np.linalg.qr(rng.normal(size=(3, 3)))[0]


def place(kind, rng, shape=SHAPE, spacing=(0.8, 1.1, 2.5)):
    """A matrix that puts the middle of a grid near one point far from the origin."""
    linear = np.diag(spacing)
    if kind == "mirrored":
        linear = linear[:, [1, 0, 2]]
    if kind == "sheared":
        linear = linear + np.triu(rng.uniform(-0.6, 0.6, (3, 3)), 1)
    if kind in ("oblique", "sheared"):
        linear = rotation(rng) @ linear
    matrix = np.eye(4)
    matrix[:3, :3] = linear
    matrix[:3, 3] = [900, -400, 70] + rng.normal(size=3) - linear @ np.array(shape[::-1]) / 2
    return matrix


def centres(shape, matrix):
    return nibabel.affines.apply_affine(matrix, np.moveaxis(np.indices(shape)[::-1], 0, -1))


def labels_at(points, labels, matrix):
    index = np.floor(nibabel.affines.apply_affine(np.linalg.inv(matrix), points) + 0.5).astype(int)
    inside = ((index >= 0) & (index < labels.shape[::-1])).all(axis=-1)
    x, y, z = np.moveaxis(np.where(inside[..., None], index, 0), -1, 0)
    return np.where(inside, labels[z, y, x], 0)


def blocks(rng, shape, ids):
    coarse = rng.choice(ids, [side // 3 + 1 for side in shape])
    return coarse.repeat(3, 0).repeat(3, 1).repeat(3, 2)[:shape[0], :shape[1], :shape[2]]


def check_row(row, mask, values, matrix):
    points = centres(mask.shape, matrix)[mask]
    assert row.voxels == mask.sum() > 0
    assert row.ml == pytest.approx(mask.sum() * abs(np.linalg.det(matrix)) / 1000, rel=1e-12)
    centroid = [row.centroid_x, row.centroid_y, row.centroid_z]
    assert centroid == pytest.approx(points.mean(axis=0), abs=1e-8)

    inside = np.array([row.inside_x, row.inside_y, row.inside_z])
    assert np.linalg.norm(points - inside, axis=1).min() < 1e-9
    nearest = np.linalg.norm(points - centroid, axis=1).min()
    assert np.linalg.norm(inside - centroid) < nearest + 1e-9

    real = np.array([]) if values is None else values[mask].astype(float)
    real = real[np.isfinite(real)]
    expected = [real.min(), real.max(), real.mean(), real.std()] if real.size else [np.nan] * 4
    assert [row.min, row.max, row.mean, row.sd] == pytest.approx(expected, rel=1e-9, nan_ok=True)


def check_labels(table, found, values, matrix):
    rows = table.list_rows()
    assert [row.id for row in rows] == [one for one in np.unique(found) if one != 0] != []
    for row in rows:
        check_row(row, found == row.id, values, matrix)


def volume_of(values, matrix=None, labels=None, label_matrix=None):
    volume = Volumex.Volume()
    if values is not None:
        volume.props.buffer = Volumex.Buffer.from_numpy(values, matrix=matrix)
    if labels is not None:
        label_matrix = matrix if label_matrix is None else label_matrix
        volume.props.labels = Volumex.Buffer.from_numpy(labels, matrix=label_matrix)
    return volume


GRIDS = ["upright", "mirrored", "oblique", "sheared"]


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("label_grid", ["same", *GRIDS])
@pytest.mark.parametrize("spacing", [(0.5, 0.4, 0.9), (2.3, 1.7, 3.1)], ids=["finer", "coarser"])
def test_labels_on_any_grid(grid, label_grid, spacing):
    rng = np.random.default_rng(GRIDS.index(grid))
    values, matrix = rng.normal(40, 20, SHAPE).astype("float32"), place(grid, rng)
    shape = SHAPE if label_grid == "same" else (21, 14, 25)
    labels = blocks(rng, shape, [0, 1, 2, 7, 200]).astype("uint8")
    label_matrix = matrix if label_grid == "same" else place(label_grid, rng, shape, spacing)
    table = volume_of(values, matrix, labels, label_matrix).compute_label_statistics()
    check_labels(table, labels_at(centres(SHAPE, matrix), labels, label_matrix), values, matrix)


@pytest.mark.parametrize("dtype", "uint8 int8 uint16 int16 uint32 int32 float32".split())
def test_every_type_of_values_and_labels(dtype):
    rng = np.random.default_rng(1)
    limits = np.iinfo("int16" if dtype == "float32" else dtype)
    values = rng.integers(limits.min, limits.max, SHAPE, endpoint=True).astype(dtype)
    labels = blocks(rng, SHAPE, [0, 3, limits.min, limits.max]).astype(dtype)
    matrix = place("sheared", rng)
    volume = volume_of(values, matrix, labels)
    volume.props.buffer.set_properties(value_scale=-0.25, value_offset=1000)
    real = 1000 - 0.25 * values.astype(float)
    check_labels(volume.compute_label_statistics(), labels, real, matrix)


def test_a_small_spread_around_a_large_mean():
    values = 4_000_000_000 + np.random.default_rng(2).integers(0, 3, (40, 50, 60), "uint32")
    row, = volume_of(values, labels=np.ones_like(values)).compute_label_statistics().list_rows()
    assert row.sd == pytest.approx((values - 4_000_000_000).std(), rel=1e-6)


def test_what_is_not_finite_counts_as_volume_only():
    rng = np.random.default_rng(3)
    values, labels = rng.normal(size=SHAPE).astype("float32"), blocks(rng, SHAPE, [0, 1, 2, 3])
    values[rng.random(SHAPE) < 0.3] = np.nan
    values[::2, 0] = np.inf
    values[labels == 2] = np.nan
    given = np.where(labels == 0, np.nan, labels + rng.choice([-0.1, 0, 0.2], SHAPE))
    table = volume_of(values, np.eye(4), given).compute_label_statistics()
    check_labels(table, labels, values, np.eye(4))
    assert json.loads(table.to_json())["labels"][1]["mean"] is None


def test_labels_that_stand_alone():
    rng = np.random.default_rng(4)
    labels, matrix = blocks(rng, SHAPE, [0, 4, 9]), place("sheared", rng)
    check_labels(volume_of(None, matrix, labels).compute_label_statistics(), labels, None, matrix)


def test_a_centre_on_a_face_belongs_to_one_label():
    values = np.arange(8, dtype="uint8").reshape(1, 1, 8)
    labels = np.array([[[1, 2, 3, 4]]], "uint8")
    volume = volume_of(values, np.diag([0.1, 1, 1, 1]), labels, np.diag([0.2, 1, 1, 1]))
    rows = volume.compute_label_statistics().list_rows()
    assert [(row.min, row.max) for row in rows] == [(0, 0), (1, 2), (3, 4), (5, 6)]


def test_the_volumes_matrix_counts_and_the_scenes_scale_does_not():
    rng = np.random.default_rng(5)
    values, labels = rng.random(SHAPE).astype("float32"), blocks(rng, SHAPE, [0, 1, 2])
    matrix, motion = place("oblique", rng), place("sheared", rng)
    scene, volume = Volumex.Scene(scale_x=3, scale_z=0.5), volume_of(values, matrix, labels)
    scene.add_volume(volume)
    volume.set_matrix(motion.ravel().tolist())
    check_labels(volume.compute_label_statistics(), labels, values, motion @ matrix)


def random_region(rng, kind):
    """A region that may stick out of the grid, and what tells the points in it."""
    centre, size, axes = [900, -400, 70] + rng.normal(0, 2, 3), rng.uniform(8, 22, 3), rotation(rng)
    if kind == "sphere":
        return (Volumex.Measurement.new_sphere(*centre, size[0] / 2),
                lambda points: np.linalg.norm(points - centre, axis=-1) <= size[0] / 2)
    box = Volumex.Measurement.new_box(*centre, *size)
    box.set_axes(axes.ravel().tolist())
    return box, lambda points: (abs((points - centre) @ axes.T) <= size / 2).all(axis=-1)


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("kind", ["sphere", "box"])
def test_regions_on_any_grid(grid, kind):
    rng = np.random.default_rng(6)
    for _ in range(25):
        values, matrix = rng.integers(-1000, 3000, SHAPE).astype("int16"), place(grid, rng)
        region, holds = random_region(rng, kind)
        row, = volume_of(values, matrix).compute_region_statistics(region).list_rows()
        check_row(row, holds(centres(SHAPE, matrix)), values, matrix)


def test_a_centre_on_the_surface_is_inside():
    volume = volume_of(np.ones((15, 15, 15), "uint8"), np.diag([0.1, 0.1, 0.1, 1]))
    ball = Volumex.Measurement.new_sphere(0.7, 0.7, 0.7, 0.5)
    box = Volumex.Measurement.new_box(0.7, 0.7, 0.7, 0.6, 0.2, 0)
    lattice_points = (((np.indices((15, 15, 15)) - 7) ** 2).sum(axis=0) <= 25).sum()
    assert volume.compute_region_statistics(ball).get_row(0).voxels == lattice_points
    assert volume.compute_region_statistics(box).get_row(0).voxels == 7 * 3


def test_values_over_time():
    rng = np.random.default_rng(7)
    frames, matrix = rng.normal(size=(5, *SHAPE)).astype("float32"), place("sheared", rng)
    labels, points = blocks(rng, SHAPE, [0, 1, 2]), centres(SHAPE, matrix)
    volume = volume_of(None, matrix, labels)
    volume.props.sequence = Volumex.Sequence.new_from_buffers(
        [Volumex.Buffer.from_numpy(frame, matrix=matrix) for frame in frames])
    volume.props.sequence.props.frame = 3
    region, holds = random_region(rng, "box")

    rows = volume.compute_time_curve(None).list_rows()
    assert [(row.frame, row.id) for row in rows] == [(f, i) for f in range(5) for i in (1, 2)]
    for row in rows:
        check_row(row, labels == row.id, frames[row.frame], matrix)
    for frame, row in zip(frames, volume.compute_time_curve(region).list_rows(), strict=True):
        check_row(row, holds(points), frame, matrix)
    curve = volume.compute_time_curve_at(*points[4, 5, 6] + 0.1)
    means = [row["mean"] for row in json.loads(curve.to_json())["regions"]]
    assert means == list(frames[:, 4, 5, 6])
    assert [row["frame"] for row in csv.DictReader(io.StringIO(curve.to_csv()))] == list("01234")

    assert volume.props.sequence.props.frame == 3
    check_labels(volume.compute_label_statistics(), labels, frames[3], matrix)


def load(path):
    reader = Volumex.VolumeReader(path=str(path))
    reader.load()
    return reader.props.buffer


def test_an_atlas_on_a_head():
    head, atlas = (nibabel.load(TEMPLATES / name) for name in ["ch2.nii.gz", "aal.nii.gz"])
    assert np.array_equal(head.affine, atlas.affine)
    values, labels = (np.asarray(image.dataobj).ravel() for image in (head, atlas))
    volume = Volumex.Volume(buffer=load(head.get_filename()), labels=load(atlas.get_filename()))
    rows, counts = volume.compute_label_statistics().list_rows(), np.bincount(labels)
    assert [row.voxels for row in rows] == list(counts[1:])
    assert [row.mean for row in rows] == pytest.approx((np.bincount(labels, values) / counts)[1:])


@pytest.mark.parametrize("mask", ["PET_mask.nii.gz", "CT_mask.nii.gz"])
def test_a_tumour_on_a_pet_with_a_mask_from_either_scan(mask):
    study = Path(os.environ.get("VOLUMEX_CORPUS", ""), "studies/fusion/sts_025/nifti")
    if not study.is_dir():
        pytest.skip("VOLUMEX_CORPUS names no corpus")
    pet, tumour = nibabel.load(study / "PET_image.nii.gz"), nibabel.load(study / mask)
    values = pet.get_fdata().T
    found = labels_at(centres(values.shape, pet.affine), tumour.get_fdata().T, tumour.affine) > 0
    volume = Volumex.Volume(buffer=load(pet.get_filename()), labels=load(study / mask))
    row, = volume.compute_label_statistics().list_rows()
    assert row.voxels == found.sum() and (mask.startswith("CT") or row.voxels == 606)
    assert (row.max, row.mean) == pytest.approx((values[found].max(), values[found].mean()))


def test_the_number_of_threads_changes_no_digit():
    script = """if True:
        import gi, numpy as np
        gi.require_version("Volumex", "1.0")
        from gi.repository import Volumex
        values = np.random.default_rng(8).normal(size=(60, 100, 100))
        buffers = [Volumex.Buffer.from_numpy(array) for array in (values, values > 0)]
        volume = Volumex.Volume(buffer=buffers[0], labels=buffers[1])
        print(volume.compute_label_statistics().to_csv())
    """
    one, many = (subprocess.check_output([sys.executable, "-c", script], text=True,
                                         env={**os.environ, "VOLUMEX_THREADS": threads})
                 for threads in ("1", "5"))
    assert one == many and len(one.split()) == 2


def named_table(names):
    labels = np.arange(1, len(names) + 1, dtype="uint8").reshape(1, 1, -1)
    volume = volume_of(labels * -1.5, labels=labels)
    for number, name in enumerate(names, 1):
        volume.props.transfer_function.set_name(number, name)
    return volume.compute_label_statistics()


def test_json_has_the_agreed_keys_and_any_name():
    names = ['Liver, "left"\\\n\x1f', "Nœud 肝", None]
    rows = json.loads(named_table(names).to_json())["labels"]
    assert [row["name"] for row in rows] == names
    assert rows[2] == {"id": 3, "name": None, "voxels": 1, "ml": 0.001, "min": -4.5, "max": -4.5,
                       "mean": -4.5, "sd": 0, "centroid": [2, 0, 0]}


def test_a_name_in_csv_is_never_a_formula():
    plain = ["Liver", 'Lobe, "upper"', "T1-T2 = a+b", "Nœud 肝"]
    risky = ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", "\u00a0=1", "\ufeff=1", "＝1",
             '"=1', 'a",=1', "a;=1+1", 'a;"=1', "a\t=1", "a\n=1"]
    text = named_table(plain + risky).to_csv()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["name"] for row in rows[:4]] == plain
    assert rows[4]["name"] == "'=1+1" and len(rows) == len(plain + risky)
    assert [float(row["mean"]) for row in rows] == [-1.5 * int(row["id"]) for row in rows]

    cells = [row["name"] for row in rows]
    for delimiter in ";\t":
        cells += sum(csv.reader(io.StringIO(text), delimiter=delimiter), [])
    starts = tuple("=+-@＝")
    assert [cell for cell in cells if cell.lstrip(' "\u00a0\ufeff').startswith(starts)] == []


def test_numbers_have_a_point_in_every_locale(tmp_path, monkeypatch):
    table = named_table(["a"])
    expected = table.to_csv(), table.to_json()
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "comma"],
                   capture_output=True)
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    try:
        locale.setlocale(locale.LC_NUMERIC, "comma")
    except locale.Error:
        pytest.skip("no German locale could be made")
    try:
        assert (table.to_csv(), table.to_json()) == expected
        assert Volumex.Measurement(points="0,0,0 1.5,0,0").props.caption == "1,50 mm"
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")


def test_saving(tmp_path):
    table = named_table(["Nœud"])
    for name, text in [("a.csv", table.to_csv()), ("a.JSON", table.to_json())]:
        table.save(str(tmp_path / name))
        assert (tmp_path / name).read_text("utf-8") == text
    with pytest.raises(GLib.Error, match="absent/a.csv: Could not save"):
        table.save(str(tmp_path / "absent/a.csv"))
