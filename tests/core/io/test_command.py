"""The command line, the writers, and what holds for all formats alike."""
import gzip
import json
import os
import pty
import re
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import nibabel
import numpy as np
import pytest
from PIL import Image

from dicoms import write, write_series
from volumes import (CLI, OBLIQUE, TYPES, affine, check, info, metaimage_geometry, needs, noise,
                     nrrd_geometry, refuse, rotation, succeed, write_metaimage, write_nrrd)

DATA = noise()
RED = "0\n" * 6 + "4 0 0 100 1\n4 0 1 255 1\n8 0 1 0 0 100 1 0 0\n"
FLAT = ["--size=48x32", "--mode=classified", "--show-boundary-box=false", "--backend=cpu",
        "--background-color=black"]
TETRAHEDRON = "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("red.vp").write_text(RED)
    Path("four.obj").write_text(TETRAHEDRON)
    nibabel.save(nibabel.Nifti1Image(np.full((9, 9, 9), 100, "uint8"), np.eye(4)), "cube.nii")


def render(*arguments, **options):
    succeed("render", *arguments, "-o", "out.png", **options)
    return np.array(Image.open("out.png").convert("RGB"), int)


def test_one_oblique_volume_gives_one_picture_in_every_format():
    needs("dicom")
    data = np.zeros((16, 12, 8), "int16")
    data[2:14, 2:4, 1:3] = data[2:4, 2:9, 1:3] = data[2:4, 2:4, 1:7] = 100
    nibabel.save(nibabel.Nifti1Image(data, OBLIQUE), "a.nii.gz")
    nibabel.save(nibabel.as_closest_canonical(nibabel.Nifti2Image(
        data[::-1], OBLIQUE @ affine(np.diag([-1, 1, 1]), (15, 0, 0)))), "reordered.nii")
    write_nrrd(Path("a.nrrd"), data, nrrd_geometry(OBLIQUE))
    write_metaimage(Path("a.mha"), data, metaimage_geometry(OBLIQUE))
    write_series(Path("dicom"), data, OBLIQUE)
    first, *others = (render(name, *FLAT, "--tf=red.vp", "--step=0.3") for name in
                      ("a.nii.gz", "reordered.nii", "a.nrrd", "a.mha", "dicom"))
    assert (first[..., 0] > 128).sum() > 20
    for other in others:
        assert np.abs(other - first).max() <= 3


@pytest.mark.parametrize("components", [1, 2, 3])
@pytest.mark.parametrize("dtype", ["uint8", "int16", "float32"])
def test_teem_reads_our_nrrd(dtype, components):
    data = noise((5, 4, 3, 1, components), dtype)
    nibabel.save(nibabel.Nifti1Image(data, OBLIQUE), "a.nii")
    succeed("convert", "a.nii", "b.NRRD")
    text = subprocess.check_output("teem-unu save -i b.NRRD -f nrrd -e ascii".split(), text=True)
    header, values = text.split("\n\n")
    np.testing.assert_array_equal(np.array(values.split(), float),
                                  np.moveaxis(data, 4, 0).ravel("F"))
    vectors = np.array([v.split(",") for v in re.findall(r"\((.*?,.*?)\)", header)], float)
    assert "left-posterior-superior" in header
    np.testing.assert_allclose((vectors * [-1, -1, 1]).T, OBLIQUE[:3], atol=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_the_qform_that_is_written_agrees(seed):
    generator = np.random.default_rng(seed)
    turn = rotation(generator.normal(size=3), 180 if seed < 2 else generator.uniform(0, 360))
    matrix = affine(turn @ np.diag([1, 2, 3 if seed % 2 else -3]))
    succeed("convert", write_nrrd(Path("a.nrrd"), DATA, nrrd_geometry(matrix)), "b.nii.gz")
    np.testing.assert_allclose(nibabel.load("b.nii.gz").get_qform(), matrix, atol=3e-3)


@pytest.mark.parametrize("slope, intercept", [(1, -1024), (0.25, 3), (4000, 0)])
def test_convert_keeps_real_values_and_no_patient(slope, intercept):
    needs("dicom")
    write_series(Path("dicom"), DATA, OBLIQUE, RescaleSlope=slope, RescaleIntercept=intercept)
    for name in ("a.nii", "a.nrrd"):
        succeed("convert", "dicom", name)
        check(name, DATA * float(slope) + intercept, OBLIQUE)
        assert b"Secret" not in Path(name).read_bytes()


def test_convert_a_side_past_nifti_1_and_spacing_alone():
    data = noise((40000, 2, 1), "uint8")
    check(write_nrrd(Path("a.nrrd"), data, "spacings: 2 3 4\n"), data)
    for name in ("b.nii", "b.nrrd"):
        succeed("convert", "a.nrrd", name)
        assert info(name)["spacing"] == [2, 3, 4] and not info(name)["oriented"]


def test_convert_loses_no_frames():
    nibabel.save(nibabel.Nifti1Image(noise((5, 4, 3, 2)), OBLIQUE), "a.nii")
    assert "first of 2 frames" in succeed("convert", "a.nii", "b.nii").stderr
    refuse("convert", "a.nii", "./a.nii", saying="lose")


def test_a_failed_save_leaves_the_old_file_whole():
    def fill_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    write_nrrd(Path("big.nrrd"), noise((30, 30, 30)))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for name in ("cube.nii", "new.nii.gz", "new.nrrd"):
        refuse("convert", "big.nrrd", name, saying=name, preexec_fn=fill_disk)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_saving_keeps_links_and_permissions():
    Path("link.nii").symlink_to("cube.nii")
    Path("cube.nii").chmod(0o640)
    succeed("convert", write_nrrd(Path("a.nrrd"), DATA), "link.nii")
    check("cube.nii", DATA)
    assert Path("cube.nii").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("dtype", TYPES)
def test_raw_by_name(dtype):
    data = noise(dtype=dtype)
    path = Path(f"foot_0.5x0.5x2mm_5x4x3_{dtype}.raw")
    path.write_bytes(data.tobytes("F"))
    check(path, data)


def test_raw_by_options():
    data = noise((2, 5, 4, 3))
    options = ["--raw-size=5x4x3", "--raw-type=int16", "--raw-components=2", "--raw-spacing=1,2,3",
               "--raw-byte-order=big-endian"]
    for pack in (bytes, gzip.compress):
        Path("a").write_bytes(pack(b"abc" + data.byteswap().tobytes("F")))
        for skip in (3, -1):
            check("a", np.moveaxis(data, 0, 3), None, *options, f"--raw-header-bytes={skip}")
        refuse("info", "a", *options, saying="need 240 bytes, but the file holds 243")
        refuse("info", "a", "--raw-size=99", saying="need 970299 bytes, but the file holds 243")
    assert info("a", *options, "--raw-header-bytes=3")["spacing"] == [1, 2, 3]
    refuse("info", "a", saying="raw file")


@pytest.mark.parametrize("kind", ["nii", "nrrd", "png", "tiff", "dicom"])
def test_a_stream_that_cannot_seek(kind):
    needs(kind)
    data, path = noise((300, 400), "uint8"), Path("a." + kind)
    if kind == "nii":
        nibabel.save(nibabel.Nifti1Image(data, OBLIQUE), path)
    elif kind == "nrrd":
        write_nrrd(path, data, "byte skip: -1\n", b"ahead" + data.tobytes("F"))
    elif kind == "dicom":
        write(path, data)
    else:
        Image.fromarray(data).save(path)
    for pack in (bytes, gzip.compress):
        output = subprocess.check_output([CLI, "info", "--json", "/dev/stdin"],
                                         input=pack(path.read_bytes()))
        assert json.loads(output)["mean"] == pytest.approx(data.mean(), rel=1e-12)


SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_headers_as_people_save_them(form):
    Path("größe.raw").write_bytes(DATA.tobytes("F"))
    for path in (
        write_nrrd(Path("a.nhdr"), DATA, nrrd_geometry(OBLIQUE) + "data file: größe.raw\n", b""),
        write_metaimage(Path("a.mhd"), DATA, metaimage_geometry(OBLIQUE), b"", "größe.raw"),
    ):
        path.write_bytes(SAVED[form](path.read_text("utf-8")))
        check(path, DATA, OBLIQUE)


def test_a_locale_with_a_decimal_comma(tmp_path):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"], check=True)
    env = {"LOCPATH": str(tmp_path), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["/usr/bin/printf", "%.1f", "1"], env=env) == b"1,0"
    write_metaimage(Path("ä.mha"), DATA, metaimage_geometry(OBLIQUE))
    succeed("convert", "ä.mha", "b.nrrd", env=env)
    np.testing.assert_allclose(info("b.nrrd", env=env)["matrix"], OBLIQUE)
    options = ["cube.nii", *FLAT, "--tf=red.vp", "--zoom=1.5", "--cut=sphere:4.5,8,4,2.5"]
    np.testing.assert_array_equal(render(*options, env=env), render(*options))
    assert json.loads(succeed("render", *options, "-o", "a.png", "--timing", env=env).stdout)


def test_the_helper_is_found_in_a_moved_installation():
    needs("dicom")
    core = Path(CLI).parents[2] / "core"
    Path("moved/volumex-1").mkdir(parents=True)
    shutil.copy(core / "libvolumex-1.so.0", "moved")
    write_series(Path("dicom"), DATA, OBLIQUE)
    helper = Path("moved/volumex-1/volumex-dicom-helper")
    helper.write_text(f"#!/bin/sh\ntouch used\nexec '{core}/io/volume/dicom/{helper.name}' \"$@\"")
    helper.chmod(0o755)
    assert info("dicom", env={"LD_LIBRARY_PATH": "moved"})["size"] == [5, 4, 3]
    assert Path("used").exists()


def test_info_for_people_and_for_a_mesh():
    assert "size        9 × 9 × 9\n" in succeed("info", "cube.nii", env={"LC_ALL": "C"}).stdout
    assert info("four.obj") == {"triangles": 4, "vertices": 4, "closed": True}


def test_help_lists_properties_with_their_values():
    text = succeed("render", "--help").stdout
    for part in ("--blend-mode=", "first-hit", "--azimuth=", "--raw-size=", "--fog-color=", "[30]"):
        assert part in text
    assert "convert" in succeed("--help").stdout


def test_every_preset_can_be_named():
    names = [line.split()[0] for line in succeed("presets").stdout.splitlines()]
    assert "ct-bone" in names
    render("cube.nii", "--size=8", *(f"--tf={name}" for name in names))


def test_a_preset_within_a_file():
    Path("two.json").write_text(json.dumps([
        {"Name": name, "RGBPoints": [0, *rgb, 100, *rgb], "Points": [0, 1, .5, 0, 100, 1, .5, 0]}
        for name, rgb in (("Red", (1, 0, 0)), ("Sky: blue", (0, 0, 1)))]))
    assert succeed("presets", "two.json").stdout == "Red\nSky: blue\n"
    assert render("cube.nii", *FLAT, "--tf=two.json:Sky: blue")[16, 24].argmax() == 2


def test_properties_and_formats_of_pictures():
    for name in ("a.png", "a.JPG", "a.bmp"):
        succeed("render", "--pre-integration", "cube.nii", *FLAT, "--tf", "red.vp", "-o", name,
                "--background-color", "#0000ff", "--zoom=0.7")
        picture = Image.open(name).convert("RGB")
        assert picture.size == (48, 32)
        np.testing.assert_allclose([picture.getpixel((0, 0)), picture.getpixel((24, 16))],
                                   [(0, 0, 255), (255, 0, 0)], atol=20)


def test_keep_and_cut():
    # From the front, the patient's right is on the left.
    for option, side in (("--keep", slice(0, 24)), ("--cut", slice(24, 48))):
        red = render("cube.nii", *FLAT, "--tf=red.vp", option + "=plane:1,0,0,-4")[..., 0]
        assert red[:, side].sum() == red.sum() > 0


def test_labels_bring_their_colours_and_later_functions_add_rows():
    labels = np.ones((8, 8, 8), "uint8")
    labels[4:] = 2
    write_nrrd(Path("a.seg.nrrd"), labels, "".join(
        f"Segment{i}_Name:=a\nSegment{i}_LabelValue:={i + 1}\nSegment{i}_Color:=0 1 0\n"
        for i in range(2)))
    Path("blue.ctbl").write_text("2 blue 0 0 255 255\n")
    picture = render("--labels=a.seg.nrrd", "--tf=red.vp", "--tf=blue.ctbl", *FLAT)
    assert (picture[16, 21].argmax(), picture[16, 27].argmax()) == (2, 1)


def test_surfaces_and_terrain_need_no_volume():
    picture = render("--surface=four.obj:color=lime", *FLAT)
    assert picture[..., 1].max() > 100 > picture[..., 0].max()
    Image.fromarray(noise((9, 9), "uint8")).save("hills.png")
    assert render("--terrain=hills.png", "--elevation=60", *FLAT).max() > 50


def test_a_terrain_is_not_mirrored_and_has_the_relief_asked_for():
    heights = np.zeros((20, 20), "uint16")
    heights[:5, :5] = 60000
    Image.fromarray(heights).save("corner.png")
    flat = ["--projection=parallel", "--view-height=40", "--size=40x40", "--azimuth=180",
            "--ambient-color=1"]
    # The top left corner of the picture is at the least x and the greatest y.
    peak = render("--terrain=corner.png:relief=10", "--keep=plane:0,0,1,-9", "--elevation=90",
                  *flat).max(axis=2) > 0
    rows, columns = peak.nonzero()
    assert 0 < len(rows) and rows.max() < 20 and columns.max() < 20
    for setting, relief in ((":relief=10", 10), ("", 4)):
        side = render("--terrain=corner.png" + setting, *flat).max(axis=2) > 0
        assert side.any(axis=1).sum() == relief


def test_orbit_and_timing():
    options = ["--surface=four.obj", *FLAT]
    result = succeed("render", *options, "--azimuth=100", "--orbit=3", "--timing", "-o", "%02d.png")
    timing = json.loads(result.stdout)
    assert list(timing) == ["backend", "load_ms", "frames_ms"] and timing["backend"] == "cpu"
    assert len(timing["frames_ms"]) == 3 and min(timing["frames_ms"]) > 0
    last, first = (np.array(Image.open(name).convert("RGB")) for name in ("02.png", "00.png"))
    np.testing.assert_allclose(render(*options, "--azimuth=340"), last, atol=1)
    np.testing.assert_array_equal(render(*options, "--azimuth=100", "--orbit=3"), first)


def test_gl_that_cannot_be_had():
    options = ["render", "cube.nii", "--size=8", "-o", "a.png", "--timing"]
    refuse(*options, "--backend=gl", saying="OpenGL", env={"VOLUMEX_GL": "off"})
    assert not Path("a.png").exists()
    assert json.loads(succeed(*options, env={"VOLUMEX_GL": "off"}).stdout)["backend"] == "cpu"


def test_the_white_furnace_in_sixteen_bits():
    options = ["render", "cube.nii", "--size=16", "-o", "a.png", "--backend=cpu"]
    Path("white.json").write_text(json.dumps([{"Points": [0, 1, 0.5, 0, 1, 1, 0.5, 0],
                                               "RGBPoints": [0, 1, 1, 1, 1, 1, 1, 1]}]))
    succeed(*options, "--bit-depth=16", "--illumination=path-traced", "--environment=uniform",
            "--tf=white.json", "--mode=diffuse", "--diffuse-color=black", "--ambient-color=0.3",
            "--tone-mapping=none", "--background-color=0.3", "--show-boundary-box=false")
    assert Path("a.png").read_bytes()[24] == 16
    assert (np.array(Image.open("a.png"))[..., :3] == int(0.3 * 65535) >> 8).all()
    refuse(*options, "--bit-depth=12", saying="8 or 16")
    refuse(*options, "--illumination=path-traced", "--environment=white.json", saying="Radiance")


@pytest.mark.parametrize("name, warns", [("a.jpg", True), ("a.bmp", True), ("a.gif", True),
                                         ("a.PNG", False)])
def test_a_format_of_eight_bits_warns_of_sixteen(name, warns):
    options = ["render", "cube.nii", "--size=8", "--backend=cpu", "--orbit=2", "-o", name]
    assert ("16 bits" in succeed(*options, "--bit-depth=16").stderr) == warns
    assert "16 bits" not in succeed(*options, "--bit-depth=8").stderr


def test_a_device_is_used_or_the_command_fails():
    options = ["render", "cube.nii", "--size=8", "-o", "a.png", "--timing"]
    refuse(*options, "--device=no such card", saying="OpenGL")
    for line in succeed("render", "--device=list").stdout.splitlines()[:1]:
        number, name = line.split(": ", 1)
        assert json.loads(succeed(*options, "--device", number).stdout)["device"] == name


def test_progress_shows_on_a_terminal():
    ours, theirs = pty.openpty()
    process = subprocess.Popen([CLI, "render", "cube.nii", *FLAT, "--orbit=100000", "-o", "a.png"],
                               stderr=theirs)
    os.close(theirs)
    try:
        assert re.match(rb"\r(Reading|Rendering) +\d+%", os.read(ours, 100))
    finally:
        process.kill()
        process.wait()
        os.close(ours)


@pytest.mark.parametrize("arguments, saying", [
    ("", "command"), ("paint", "paint"), ("info", "missing"), ("info a b", "too many"),
    ("info absent.nii", "absent.nii"), ("info .", "no DICOM"), ("info red.vp", "Unknown format"),
    ("info cube.nii --frame=-1", "--frame"), ("info cube.nii --series=4", "no series"),
    ("convert cube.nii a.xyz", ".nrrd"), ("convert cube.nii no/a.nii", "no/a.nii"),
    ("convert cube.nii a.png", "one slice"), ("render cube.nii", "-o"),
    ("render -o a.png", "nothing to draw"), ("render cube.nii -o a.txt", ".png"),
    *((f"render cube.nii -o a.png {option}", saying) for option, saying in [
        ("--mode=shiny", "specular"), ("--zoom=0", "--zoom"), ("--zoom=nan", "--zoom"),
        ("--slices=1.5", "whole"), ("--fog-color=blurple", "blurple"), ("--size=0x9", "--size"),
        ("--size=20000x9", "16384"), ("--show-boundary-box=maybe", "true, false"),
        ("--colour=red", "--colour"), ("--tf=nothing", "nothing"), ("--tf=no.vp", "no.vp"),
        ("--keep=sphere:1,2", "sphere"), ("--orbit=0", "--orbit"), ("--backend=vulkan", "cpu"),
        ("--labels=absent", "absent"), ("--surface=four.obj:size=2", "size")]),
])
def test_mistakes_get_one_line(arguments, saying):
    refuse(*arguments.split(), saying=saying)


@pytest.mark.parametrize("feature, start", [
    ("dicom", bytes(128) + b"DICM"), ("tiff", b"II*\0"), ("bzip2", b"BZh91AY&SY"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_build_says_which_library_it_lacks(feature, start):
    Path("a").write_bytes(start + bytes(99))
    lacking = feature in os.environ.get("VOLUMEX_LEFT_OUT", "")
    assert ("built without" in refuse("info", "a")) == lacking
