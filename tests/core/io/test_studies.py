"""The command with several volumes, time, slices and statistics, against numpy and nibabel."""
import csv
import io
import json

import nibabel
import numpy as np
import pytest
from PIL import Image

from dicoms import write_series
from test_channels import scratch  # noqa: F401
from volumes import OBLIQUE, affine, needs, noise, refuse, rotation, succeed

pytestmark = pytest.mark.usefixtures("scratch")
GRID = affine(np.diag([2.0, 1, 3]), (-10, 5, 20))


def save(name, data, matrix=GRID, **fields):
    image = nibabel.Nifti1Image(data, matrix)
    for field, value in fields.items():
        image.header[field] = value
    nibabel.save(image, name)
    return name


def draw(command, *arguments):
    own = ["--backend=cpu", "--show-boundary-box=false"] if command == "render" else []
    succeed(command, "--size=40", "--background-color=black", *own, *arguments, "-o", "out.png")
    return np.array(Image.open("out.png").convert("RGB"), int)


def ball(centre=(8, 8, 8), radius=6):
    distance = np.linalg.norm(np.moveaxis(np.indices((17, 17, 17)), 0, -1) - centre, axis=-1)
    return (100 * np.clip(1 - distance / radius, 0, 1)).astype("float32")


def markups(*items):
    with open("a.mrk.json", "w") as file:
        json.dump({"@schema": "markups-schema-v1.0.3.json#", "markups": [
            {"type": kind, "name": name, "coordinateSystem": "RAS", **more,
             "controlPoints": [{"position": point} for point in points]}
            for kind, name, points, more in items]}, file)
    return "--markups=a.mrk.json"


def test_volumes_take_their_properties(tmp_path):
    save("a.nii", ball())
    save("b:c=d.nii", ball((4, 8, 12), 4))
    alone = draw("render", "a.nii")
    assert np.array_equal(draw("render", "--volume=a.nii"), alone)
    assert np.array_equal(draw("render", "--volume=a.nii:tf=hot:name=A: B"),
                          draw("render", "a.nii", "--tf=hot"))
    assert np.any(draw("render", "a.nii", "--volume=b:c=d.nii") != alone)
    assert np.array_equal(draw("render", "a.nii", "--volume=b:c=d.nii:visible=false"), alone)
    green = draw("render", "--volume=a.nii:color=lime:window=100:level=50", "--blend-mode=maximum")
    assert green[..., 1].max() > 200 and green[..., [0, 2]].max() == 0

    save("labels.nii", (ball() > 50).astype("uint8"))
    assert np.array_equal(draw("render", "--volume=a.nii:labels=labels.nii"),
                          draw("render", "a.nii", "--labels=labels.nii"))


@pytest.mark.parametrize("option, saying", [
    ("--volume=a.nii:colour=red", "no property “colour”"), ("--volume=a.nii:opacity=2", "0 to 1"),
    ("--volume=a.nii:role=x", "matter, tint"), ("--volume=a.nii:tf=nothing", "no preset"),
    ("--volume=a.nii:frame=1", "no frame 1"), ("--volume=a.nii:channel=-1", "whole number"),
    ("--volume=a.nii:labels=", "needs a value"), ("--volume=b.nii:opacity=1", "b.nii"),
    ("--volume=", "name of a file"), ("--channel=1", "no channel 1"), ("--position=1,2", "X,Y,Z"),
    ("--rotate=30,0,0,0", "direction"), ("--text=hello", "X,Y,TEXT"), ("--markups=a.nii", "a.nii"),
])
@pytest.mark.parametrize("command", ["render", "slice"])
def test_bad_options(command, option, saying):
    refuse(command, save("a.nii", ball()), option, "-o", "out.png", saying=saying)


def test_a_map_given_as_labels_is_warned_of():
    result = succeed("render", save("a.nii", ball()), "--labels=a.nii", "--size=8", "-o", "out.png")
    assert result.stderr.count("--volume=FILE") == 1


def test_a_fading_field_fades():
    save("a.nii.gz", np.stack([ball() * share for share in (1, 0.5, 0.25)], -1))
    for command, options in ("render", ["--tf=gray", "--blend-mode=maximum"]), ("slice", []):
        for source in ["a.nii.gz"], ["--volume=a.nii.gz"], ["a.nii.gz", "--channel=0"]:
            sums = [draw(command, *source, *options, f"--frame={n}").sum() for n in range(3)]
            assert sums[0] > 1.5 * sums[1] > 2.25 * sums[2] > 0
    refuse("render", "--volume=a.nii.gz", "--frame=3", "-o", "out.png", saying="last one is 2")
    assert np.array_equal(draw("render", "--volume=a.nii.gz:frame=2"),
                          draw("render", save("last.nii", ball() * 0.25)))


def test_the_first_frame_has_the_look_of_all():
    save("a.nii", np.stack([ball() * 0.25, ball()], -1))
    assert np.array_equal(draw("slice", "a.nii"), draw("slice", "a.nii", "--frame=0"))
    assert draw("slice", "a.nii").sum() < draw("slice", "a.nii", "--frame=1").sum() / 2


def test_a_frame_of_several_channels_is_drawn_alone():
    save("a.nii", np.stack([ball(radius=radius) for radius in range(3, 8)], -1)[:, :, :, None])
    assert np.array_equal(draw("render", "a.nii", "--frame=2"),
                          draw("render", save("third.nii", ball(radius=5))))


def grey(values, window, level):
    return 255 * np.clip((values - level) / window + 0.5, 0, 1)


@pytest.mark.parametrize("plane, right, up", [
    ("axial", (-1, 0, 0), (0, 1, 0)), ("coronal", (-1, 0, 0), (0, 0, 1)),
    ("sagittal", (0, -1, 0), (0, 0, 1)),
])
@pytest.mark.parametrize("degrees", [0, 25])
def test_a_slice_of_a_linear_field(plane, right, up, degrees):
    slope, turn = np.array([3.0, -2, 1.5]), rotation((1, 2, 2), degrees)
    world = nibabel.affines.apply_affine(OBLIQUE, np.moveaxis(np.indices((60, 40, 20)), 0, -1))
    centre = world[31, 19, 10] + 0.3
    save("a.nii", ((world - centre) @ slope).astype("float32"), OBLIQUE)
    found = draw("slice", "a.nii", f"--plane={plane}", "--position={},{},{}".format(*centre),
                 "--window=80", "--level=5", "--view-height=15", "--size=40x30",
                 f"--rotate={degrees},1,2,2")
    row, column = (np.indices((30, 40)) + 0.5 - [[[15]], [[20]]]) * 0.5
    values = column * (turn @ right @ slope) - row * (turn @ up @ slope)
    assert np.abs(found - grey(values, 80, 5)[..., None]).max() <= 1


@pytest.mark.parametrize("mode, reduce", [("maximum", np.max), ("minimum", np.min)])
def test_a_slab(mode, reduce):
    data = noise((8, 8, 9), "uint8")
    save("a.nii", data, np.eye(4))
    found = draw("slice", "a.nii", "--position=3.5,3.5,4", "--view-height=8", "--size=8",
                 "--window=255", "--level=127.5", "--thickness=4.5", f"--slab-mode={mode}",
                 "--filter=nearest")
    assert np.abs(found[..., 0] - reduce(data[::-1, ::-1, 2:7], axis=2).T).max() <= 1


def test_an_aligned_stack_is_shown_as_it_is_stored():
    picture = noise((8, 8), "uint8")
    with open("a.nrrd", "wb") as file:
        file.write(b"NRRD0004\ntype: uint8\ndimension: 3\nsizes: 8 8 3\nencoding: raw\n\n")
        file.write(picture.tobytes() * 3)
    found = draw("slice", "a.nrrd", "--align", "--view-height=8", "--size=8", "--window=255",
                 "--level=127.5", "--filter=nearest")
    assert np.abs(found[..., 0] - picture).max() <= 1


def test_empty_results_are_warned_of():
    save("a.nii", ball(), np.eye(4))
    save("far.nii", np.ones((4, 4, 4), "uint8"), affine(np.eye(3), (500, 0, 0)))
    assert "No voxel" in succeed("measure", "a.nii", "--labels=far.nii").stderr
    assert "whose y runs" in succeed("slice", "a.nii", "--position=8,90,8", "-o", "a.png").stderr
    assert succeed("slice", "a.nii", "--position=8,9,8", "-o", "a.png").stderr == ""


def test_the_window_of_the_file(tmp_path):
    data = np.full((5, 5, 3), 12, "int16")
    assert draw("slice", save("a.nii", data, cal_min=10, cal_max=18))[20, 20, 0] == round(255 / 4)
    assert draw("slice", "a.nii", "--level=10")[20, 20, 0] == round(255 * 0.75)

    needs("dicom")
    for name, tags, shade in [
        ("linear", {"WindowCenter": [12, 99], "WindowWidth": [5, 99]}, (12 - 11.5) / 4 + 0.5),
        ("exact", {"WindowCenter": 11, "WindowWidth": 5, "VOILUTFunction": "LINEAR_EXACT"}, 0.7),
        ("narrow", {"WindowCenter": 12.1, "WindowWidth": 0.5}, 0.3),
    ]:
        write_series(tmp_path / name, data, GRID, **tags)
        assert draw("slice", name)[20, 20, 0] == pytest.approx(255 * shade, abs=1)


@pytest.mark.parametrize("command", ["render", "slice"])
def test_annotations_are_drawn_only_if_asked(command):
    plain = draw(command, save("a.nii", ball(), np.eye(4)), "--size=200")
    for option in ("--show-color-bar", "--show-scale-bar", "--show-orientation", "--title=A ball",
                   "--text=5,-5,a, b", markups(("Line", "L", [(1, 8, 8), (15, 8, 8)], {}))):
        assert np.any(draw(command, option, "a.nii", "--size=200") != plain), option


def test_a_straightened_slice_needs_a_curve():
    save("a.nii", ball(), np.eye(4))
    refuse("slice", "a.nii", "--plane=straightened", "-o", "out.png", saying="--markups")
    curve = markups(("Curve", "C", [(2, 8, 8), (8, 9, 8), (14, 8, 8)], {}))
    assert draw("slice", "a.nii", "--plane=straightened", curve).max() > 200


def measure(*arguments):
    return json.loads(succeed("measure", "--json", *arguments).stdout)


def expect(row, values, world, matrix):
    assert row["voxels"] == len(values)
    assert [row[key] for key in ("ml", "min", "max", "mean")] == pytest.approx(
        [len(values) * abs(np.linalg.det(matrix)) / 1000, values.min(), values.max(),
         values.mean()], rel=1e-5)
    assert row["sd"] == pytest.approx(values.std(), rel=1 / len(values))
    assert row["centroid"] == pytest.approx(world.mean(axis=0), abs=1e-3)


def test_labels_on_another_grid(tmp_path):
    data, labels = noise((20, 16, 12)), noise((9, 9, 9), "uint8") % 4
    grid = affine(np.diag([3.1, 3.3, 3.7]), (-35, 5, 72))
    save("a.nii", data, OBLIQUE)
    save("atlas.nii.gz", labels, grid)
    (tmp_path / "atlas.nii.txt").write_text("1 Liver\n2 =SUM(A1)\n3 Spleen\n")
    world = nibabel.affines.apply_affine(OBLIQUE, np.moveaxis(np.indices(data.shape), 0, -1))
    index = np.rint(nibabel.affines.apply_affine(np.linalg.inv(grid), world)).astype(int)
    inside = np.all((index >= 0) & (index < 9), axis=-1)
    ids = np.where(inside, labels[tuple(np.moveaxis(np.clip(index, 0, 8), -1, 0))], 0)

    rows = measure("a.nii", "--labels=atlas.nii.gz")["labels"]
    assert [(row["id"], row["name"]) for row in rows] == [
        (1, "Liver"), (2, "=SUM(A1)"), (3, "Spleen")]
    assert list(rows[0]) == ["id", "name", "voxels", "ml", "min", "max", "mean", "sd", "centroid"]
    for row in rows:
        expect(row, data[ids == row["id"]], world[ids == row["id"]], OBLIQUE)

    text = succeed("measure", "a.nii", "--labels=atlas.nii.gz", "--csv").stdout
    assert [(line["name"], float(line["mean"])) for line in csv.DictReader(io.StringIO(text))] == [
        (name, row["mean"]) for name, row in zip(["Liver", "'=SUM(A1)", "Spleen"], rows)]
    assert "Spleen" in succeed("measure", "a.nii", "--labels=atlas.nii.gz").stdout
    alone = measure("atlas.nii.gz")["labels"]
    assert [(row["name"][0], row["voxels"], row["mean"]) for row in alone] == [
        (name, np.sum(labels == id), id) for id, name in enumerate("L=S", 1)]


def test_a_value_over_time():
    data, labels = noise((6, 5, 4, 7, 2)), noise((6, 5, 4), "uint8") % 3
    save("a.nii.gz", data)
    save("labels.nii", labels)
    rows = measure("a.nii.gz", "--labels=labels.nii", "--over-time", "--channel=1")["labels"]
    assert {(row["frame"], row["id"]): row["mean"] for row in rows} == pytest.approx(
        {(t, id): data[..., t, 1][labels == id].mean() for t in range(7) for id in (1, 2)})
    rows = measure("a.nii.gz", "--position=-4.2,7.3,23")["regions"]
    assert [row["mean"] for row in rows] == data[3, 2, 1, :, 0].tolist()

    result = succeed("measure", "a.nii.gz", "--labels=labels.nii")
    assert "--channel" in result.stderr and "--over-time" in result.stderr
    row = measure("a.nii.gz", "--labels=labels.nii", "--channel=1", "--frame=5")["labels"][0]
    assert row["mean"] == pytest.approx(data[..., 5, 1][labels == 1].mean())


def test_markups():
    data = noise((12, 12, 12))
    save("a.nii", data)
    option = markups(
        ("Line", "L", [(0, 0, 0), (3, 4, 12)], {}),
        ("Angle", "A", [(1, 0, 0), (0, 0, 0), (1, 1, 0)], {}),
        ("ROI", "R", [(0.3, 10.2, 35.5)], {"center": (0.3, 10.2, 35.5), "size": (8, 5, 12)}))
    found = measure("a.nii", option)
    assert [(item["name"], item["value"], item["unit"]) for item in found["measurements"]] == [
        ("L", pytest.approx(13), "mm"), ("A", pytest.approx(45), "degrees"),
        ("R", pytest.approx(0.48), "ml")]
    world = nibabel.affines.apply_affine(GRID, np.moveaxis(np.indices(data.shape), 0, -1))
    inside = np.all(np.abs(world - (0.3, 10.2, 35.5)) <= (4, 2.5, 6), axis=-1)
    expect(found["regions"][0], data[inside], world[inside], GRID)
    assert "13 mm" in succeed("measure", "a.nii", option).stdout
    assert succeed("measure", "a.nii", option, "--csv").stdout.count("\n") == 2
    unnamed = markups(("Line", "", [(0, 0, 0), (3, 4, 12)], {}))
    assert "distance 1" in succeed("measure", "a.nii", unnamed).stdout


@pytest.mark.parametrize("options, saying", [
    (["--json", "--csv"], "not both"), (["--over-time"], "needs --labels"),
    (["--labels=a.nii", "--position=0,0,0"], "just one"), (["--labels=b.nii"], "b.nii"),
    (["--position=0,0,0", "--frame=0"], "no --frame"),
])
def test_bad_measuring(options, saying):
    refuse("measure", save("a.nii", noise()), *options, saying=saying)
