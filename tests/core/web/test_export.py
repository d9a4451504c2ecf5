"""`volumex export`, read back as docs/internals/web-format.md defines it, with no browser."""

import base64
import gzip
import html.parser
import io
import json
import os
import re
import shlex
import subprocess
import sys
import zlib
from pathlib import Path

import nibabel
import numpy as np
import pytest
from PIL import Image

ROOT = Path(os.environ["VOLUMEX_SOURCE_DIR"])
HEAD = Path("/usr/share/mricron/templates/ch2.nii.gz")
HOSTILE = "</script><!--<script>\"'&amp;{{data}}\x1f\u2028<img src=x onerror=alert(1)>"


def run(*arguments):
    return subprocess.run([os.environ["VOLUMEX_CLI"], "export", "--size=8", *map(str, arguments)],
                          text=True, capture_output=True)


class Exported(html.parser.HTMLParser):
    """The page's tags, and the text of each by its id or else its name."""

    def __init__(self, folder, *arguments):
        super().__init__()
        self.done = run(*arguments, "-o", folder / "page.html")
        assert self.done.returncode == 0, self.done.stderr
        self.text, self.tags, self.texts = (folder / "page.html").read_text(), [], {}
        self.feed(self.text)
        self.document = json.loads(self.texts["volumex-scene"])

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.key = dict(attributes).get("id", tag)

    def handle_data(self, data):
        if self.tags and data.strip():
            self.texts.setdefault(self.key, data)

    def decode(self, grid):
        """The elements, indexed [z, y, x, component]."""
        width = np.dtype(grid["type"]).itemsize
        planes = np.hstack([
            np.frombuffer(zlib.decompress(base64.b64decode(self.texts[f"volumex-{name}"])),
                          np.uint8).reshape(width, -1) for name in grid["pieces"]])
        folded = sum(plane.astype(np.int64) << 8 * n for n, plane in enumerate(planes))
        differences = (folded >> 1 ^ -(folded & 1)).reshape(*grid["size"][::-1], -1)
        whole = np.dtype(grid["type"].replace("float", "int"))
        out = np.pad(differences.astype(whole), [(1, 0)] * 3 + [(0, 0)])
        for z, y, x in np.ndindex(differences.shape[:3]) if grid["weights"] else []:
            left, *others = out[z:z + 2, y:y + 2, x:x + 2].reshape(8, -1)[-2::-1].astype(np.int64)
            total = (32 + grid["weights"] @ (others - left)).astype(np.int32)
            out[z + 1, y + 1, x + 1] = (left + (total >> 6) + differences[z, y, x]).astype(whole)
        return out[1:, 1:, 1:].copy().view(grid["type"])


def write_nifti(folder, values):
    nibabel.Nifti1Image(values.T, np.diag([1, 2, 3, 1]), dtype=values.dtype).to_filename(
        folder / "in.nii")
    return folder / "in.nii"


def slope(dtype, shape=(9, 11, 13)):
    """A noisy slope over most of the type's range, with both its extremes."""
    random = np.random.default_rng(4)
    values = (np.indices(shape).sum(0) + random.uniform(0, 0.5, shape)) / (sum(shape) + 1)
    if dtype == "float32":
        values.flat[[5, 50, 51, 90]] = np.nan, np.inf, -0.0, -3e38
        return values.astype(dtype)
    limits = np.iinfo(dtype)
    values = (limits.min + values * (float(limits.max) - limits.min)).astype(dtype)
    values.flat[[40, 41]] = limits.max, limits.min
    return values


@pytest.mark.parametrize("dtype", "uint8 int8 uint16 int16 uint32 int32 float32".split())
def test_every_bit_of_the_voxels_is_kept(tmp_path, dtype):
    values = slope(dtype)
    page = Exported(tmp_path, write_nifti(tmp_path, values))
    [grid] = page.document["volumes"][0]["frames"]
    assert grid["weights"], "it was not predicted"
    assert page.decode(grid).tobytes() == values.tobytes()
    assert grid["matrix"] == [1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0]


def test_frames_and_labels_are_kept(tmp_path):
    frames = np.stack([slope("int16") // n for n in (1, 2, 3)])
    labels = np.random.default_rng(1).choice(np.int32([0, -4, 70000, 12]), (4, 5, 6))
    write_nifti(tmp_path, labels).rename(tmp_path / "labels.nii")
    page = Exported(tmp_path, write_nifti(tmp_path, frames), f"--labels={tmp_path}/labels.nii",
                    "--frame=1")
    [volume] = page.document["volumes"]
    assert np.array_equal([page.decode(grid)[..., 0] for grid in volume["frames"]], frames)
    assert np.array_equal(np.take(volume["facts"]["labelIds"], page.decode(volume["labels"])),
                          labels[..., None])
    assert (page.document["time"]["frames"], page.document["scene"]["frame"]) == (3, 1)


def test_a_source_gives_the_finest_level_that_fits(tmp_path):
    store = tmp_path / "head.zarr"
    subprocess.run([os.environ["VOLUMEX_CLI"], "convert", HEAD, store], check=True)
    whole, reduced = (Exported(tmp_path, store, f"--memory-budget={size}") for size in (256, 8))
    grids = [page.document["volumes"][0]["frames"][0] for page in (whole, reduced)]
    assert grids[0]["size"] == [181, 217, 181] and whole.done.stderr == ""
    assert grids[1]["size"][0] < 181
    assert "smaller level of {}×{}×{}".format(*grids[1]["size"]) in reduced.done.stderr


def test_the_page_of_a_head_is_small(tmp_path):
    page = Exported(tmp_path, HEAD, "--size=640")
    assert len(gzip.compress(page.text.encode(), 6)) < 0.85 * HEAD.stat().st_size
    assert len(max(re.findall("<script>.*?</script>", page.text, re.S), key=len).encode()) < 200_000

    # The coarse level comes first, and fills the same box.
    [volume] = page.document["volumes"]
    coarse, [whole] = volume["coarse"]["values"], volume["frames"]
    assert np.prod(coarse["size"]) < np.prod(whole["size"]) / 8
    places = [page.text.index(f'id="volumex-{grid["pieces"][0]}"') for grid in (coarse, whole)]
    assert places == sorted(places)
    for share in 0, 1:
        np.testing.assert_allclose(*(np.reshape(grid["matrix"], (3, 4)) @
                                     [*(share * np.array(grid["size"]) - 0.5), 1]
                                     for grid in (coarse, whole)))


@pytest.mark.skipif(not HEAD.exists(), reason="mricron-data is not installed")
def test_the_manuals_first_example_shows_the_atlas(tmp_path, monkeypatch):
    page = (ROOT / "docs/reference/web.md").read_text()
    example = re.search(r"`volumex export (.*) -o head.html`", page)
    monkeypatch.chdir(HEAD.parent)
    still = Exported(tmp_path, *shlex.split(example[1]), "--size=64").document["still"]
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(still.split(",")[1]))), int)
    # Skin is never greener than it is red.
    assert np.count_nonzero(pixels[..., 1] > pixels[..., 0] + 40) > 50


def test_the_options_of_render_are_taken(tmp_path):
    page = Exported(tmp_path, write_nifti(tmp_path, slope("uint8")), "--blend-mode=first-hit",
                    "--azimuth=30", "--background-color=red", "--cut=sphere:1,2,3,4", "--tf=hot",
                    "--show-scale-bar", "--backend=cpu")
    document = page.document
    assert document["scene"]["blendMode"] == "first-hit" and document["camera"]["azimuth"] == 30
    assert document["scene"]["backgroundColor"] == [1, 0, 0, 1]
    assert document["figure"]["showScaleBar"] and document["volumes"][0]["rows"]
    assert [(c["shape"], c["invert"], c["radius"]) for c in document["shapes"]["clips"]] == [
        ("sphere", True, 4)]
    assert "--backend has no effect" in page.done.stderr


def test_no_option_of_render_is_unknown():
    def options(command):
        text = subprocess.check_output([os.environ["VOLUMEX_CLI"], command, "--help"], text=True)
        return set(re.findall(r"^ +(?:-\w, )?(--[\w-]+=?)", text, re.MULTILINE))

    unlisted = [name + "1" * name.endswith("=") for name in options("render") - options("export")]
    assert "-o OUT.html" in run(*unlisted).stderr


def test_names_stay_text(tmp_path):
    path = write_nifti(tmp_path, slope("uint8"))
    plain = Exported(tmp_path, f"--volume={path}")
    page = Exported(tmp_path, f"--volume={path}:name={HOSTILE}", f"--title={HOSTILE}")
    assert page.tags == plain.tags
    assert page.document["title"] == page.document["volumes"][0]["properties"]["name"] == HOSTILE
    assert page.texts["title"] == HOSTILE.replace("\x1f", "")


def write_secret_series(folder, description):
    pytest.importorskip("pydicom")
    sys.path.insert(0, str(ROOT / "tests/core/io"))
    from dicoms import write_series
    write_series(folder, slope("int16"), np.eye(4), Modality="MR", PatientID="Secret77",
                 PatientBirthDate="19610203", InstitutionName="Secret Clinic",
                 SeriesDescription=description, StudyDescription="Secret study")
    if "No DICOM" in run(folder, "-o", folder.with_name("page.html")).stderr:
        pytest.skip("this build reads no DICOM")
    return folder


@pytest.mark.parametrize("by_way_of", [[], ["a.vlxscene", "b.vlxscene"], ["a.ome.zarr"]])
def test_nothing_of_the_patient_or_the_machine_is_in_the_page(tmp_path, by_way_of):
    source = write_secret_series(tmp_path / "Secret_Folder", "Private T1")
    for name in by_way_of:
        subprocess.run([os.environ["VOLUMEX_CLI"], "convert", source, tmp_path / name], check=True)
        source = tmp_path / name
    page = Exported(tmp_path, source)
    assert not re.search(rf"Secret|Private|19610203|{tmp_path}", page.text)
    assert "patient" in page.done.stdout and "face" in page.done.stdout


def test_a_file_does_not_give_the_page_its_name(tmp_path):
    page = Exported(tmp_path, write_nifti(tmp_path, slope("uint8")).rename(tmp_path / "Secret.nii"))
    assert page.document["volumes"][0]["properties"]["name"] == "Volume 1"
    assert "Secret" not in page.text


def test_labels_from_a_second_reader_leave_the_series_name_out(tmp_path):
    source, scene = write_secret_series(tmp_path / "ct", "Private T1"), tmp_path / "a.vlxscene"
    Exported(tmp_path, source, f"--save-scene={scene}")
    page = Exported(tmp_path, scene, f"--labels={write_nifti(tmp_path, slope('uint8') % 2)}")
    assert page.document["volumes"][0]["labels"] and "Private" not in page.text


def test_the_still_pictures_color_bar_has_only_a_name_that_the_user_gave(tmp_path):
    one, other = (write_secret_series(tmp_path / name, name) for name in ("Private", "Hidden"))
    stills = [Exported(tmp_path, *arguments, "--show-color-bar", "--size=300").document["still"]
              for arguments in ([one], [other], [one, "--name=Mine"])]
    assert stills[0] == stills[1] != stills[2]


def test_separate_data_replaces_that_of_an_earlier_export(tmp_path):
    page, folder = tmp_path / 'a "b" #c.html', tmp_path / 'a "b" #c_files'
    names = []
    for dtype in "uint8", "int16":
        assert run(write_nifti(tmp_path, slope(dtype)), "--separate-data", "-o", page).stderr == ""
        names.append({path.name for path in folder.iterdir()})
        (folder / "mine.js").touch()
    assert names[0] & names[1] == {"volumex.js", "scene.js"}
    assert len(names[1]) == len(names[0]) + 1 and "mine.js" in names[1]
    assert 'src="a%20%22b%22%20%23c_files/volumex.js"' in page.read_text()
    assert page.stat().st_size < 30_000


@pytest.mark.parametrize("arguments, cause", [([HEAD], "-o OUT.html"),
                                              ([HEAD, "-o", "out.png"], "must end in .html"),
                                              ([HEAD, "-o", "out.html", "--size=0"], "--size")])
def test_a_mistake_is_named(arguments, cause):
    done = run(*arguments)
    assert done.returncode == 1 and cause in done.stderr and done.stderr.count("\n") == 1


def test_the_page_has_the_gl_back_ends_own_shaders(tmp_path):
    text = Exported(tmp_path, write_nifti(tmp_path, slope("uint8"))).text
    shaders = json.loads(zlib.decompress(base64.b64decode(re.search('"shaders":"(.*?)"', text)[1])))
    assert {"main.glsl", "march.glsl", "light.glsl"} < set(shaders)
    for name, source in shaders.items():
        original = (ROOT / "core/render/gl/shaders" / name).read_text()
        assert source == re.sub(r"/\*.*?\*/", "", original, flags=re.DOTALL)


def test_the_page_knows_every_switch_and_uniform_of_the_ray_caster():
    """In a browser a missing one fails only with the features that use it."""
    folder = ROOT / "core/render/gl"
    program = (folder / "vlx-gl-program.c").read_text()
    script = "".join(path.read_text() for path in (ROOT / "widgets/web/render").glob("*.js"))
    switches = re.findall(r'(?:define\(text, |^ {6}\{)"([A-Z_]+)"', program, re.MULTILINE)
    shader = "".join((folder / "shaders" / name).read_text()
                     for name in re.findall(r'\{"(\w+\.glsl)"', program))
    # A page has no compute shader and no bricks.
    shader = re.sub(r"/\*.*?\*/|#if COMPUTE.*?\n#else\n#if PIXELS|#if CARRY.*?#e", "", shader,
                    flags=re.DOTALL)
    uniforms = [name for names in re.findall(r"^uniform (?:highp )?\w+ ([^;]+);", shader, re.M)
                for name in re.findall(r"[a-z]\w*", names)]
    switches = [name for name in switches if re.search(rf"\b{name}\b", shader)]
    assert len(switches) > 35 and len(uniforms) > 55
    assert [name for name in switches + uniforms if not re.search(rf"\b{name}[:,]", script)] == []
