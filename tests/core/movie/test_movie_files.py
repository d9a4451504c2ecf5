"""The command's movies, as Pillow and ffmpeg read them, beside its still pictures."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import nibabel
import numpy as np
import pytest
from PIL import Image, ImageSequence

from command import refuse, succeed

BLOB = ["render", "blob.nii", "--size=64x48", "--backend=cpu", "--tf=spectrum", "--zoom=1.5"]
PLAIN = ["--window=255", "--level=127.5", "--size=20"]
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffprobe"), reason="ffmpeg is not installed")


def frames_of(name, mode="RGB"):
    with Image.open(name) as image:
        return np.array([np.array(frame.convert(mode)) for frame in ImageSequence.Iterator(image)],
                        int)


def still(*arguments):
    succeed(*arguments, "-o", "still.png")
    return frames_of("still.png")[0]


def test_an_orbit_is_the_stills_at_even_azimuths():
    succeed(*BLOB, "--azimuth=10", "--orbit", "4", "--fps=8", "-o", "a.gif")
    frames = frames_of("a.gif")
    assert frames.shape == (4, 48, 64, 3)
    for number, frame in enumerate(frames):
        wanted = still(*BLOB, f"--azimuth={10 + 90 * number}")
        assert np.abs(frame - wanted).mean() < 1 and np.abs(frame - frames[number - 1]).mean() > 2
        assert (frame[0, 0] == wanted[0, 0]).all()
    with Image.open("a.gif") as image:
        assert image.info["loop"] == 0
        assert sum(frame.info["duration"] for frame in ImageSequence.Iterator(image)) == 500


@pytest.mark.parametrize("options", [["--orbit", "blob.nii"], ["blob.nii"]])
def test_an_orbit_needs_no_count(options):
    succeed("render", *options, "--size=8", "--backend=cpu", "-o", "a.GIF")
    assert len(frames_of("a.GIF")) == 120


def test_a_sweep_shows_each_slice_once_and_exactly():
    succeed("slice", "steps.nii", *PLAIN, "--sweep", "-o", "a.gif")
    assert frames_of("a.gif")[:, 10, 10, 0].tolist() == list(range(20, 140, 10))
    succeed("slice", "steps.nii", *PLAIN, "--sweep=3", "-o", "%02d.png")
    assert [frames_of(f"0{number}.png")[0, 10, 10, 0] for number in range(3)] == [20, 75, 130]
    succeed("slice", "steps.nii", *PLAIN, "--plane=coronal", "-o", "a.gif")
    assert len(frames_of("a.gif")) == 24


def test_a_time_series_on_a_slice_and_in_3d():
    values = np.ones((4, 4, 4, 1)) * [30, 200, 90]
    nibabel.save(nibabel.Nifti1Image(values.astype("uint8"), np.eye(4)), "time.nii")
    succeed("slice", "time.nii", *PLAIN, "--time-series", "-o", "a.gif")
    assert frames_of("a.gif")[:, 10, 10, 0].tolist() == [30, 200, 90]
    render = ["render", "time.nii", "--size=20", "--backend=cpu", "--tf=hot"]
    succeed(*render, "--time-series=6", "-o", "a.gif")
    for number, frame in enumerate(frames_of("a.gif")[::2]):
        assert np.abs(frame - still(*render, f"--frame={number}")).mean() < 0.5


def test_a_flight_passes_through_its_views_the_short_way():
    views = ["--view=a:azimuth=170", "--view=b:azimuth=-130:elevation=40:zoom=6", "--view=a"]
    succeed(*BLOB, *views, "--flight=5", "-o", "%d.png")
    first, halfway, second, _, last = (frames_of(f"{number}.png")[0] for number in range(5))
    assert (first == still(*BLOB, "--azimuth=170")).all() and (last == first).all()
    assert (second == still(*BLOB, "--azimuth=-130", "--elevation=40", "--zoom=6")).all()
    assert np.abs(halfway - still(*BLOB, "--azimuth=200", "--elevation=20", "--zoom=3")).max() <= 2


def test_a_scene_file_keeps_the_views_for_a_flight():
    views = ["--view=a:azimuth=20", "--view=b:elevation=50"]
    succeed(*BLOB, *views, "--flight=3", "--save-scene=a.vlxscene", "-o", "a.gif")
    again = ["render", "a.vlxscene", "--size=64x48", "--backend=cpu"]
    succeed(*again, "--flight=3", "-o", "b.gif")
    assert Path("a.gif").read_bytes() == Path("b.gif").read_bytes()
    assert (still(*again, "--view=b") == still(*BLOB, "--elevation=50")).all()


@pytest.mark.parametrize("levels, width", [(256, 300), (2, 700), (3, 1), (256, 16), (40, 65)])
def test_noise_of_few_enough_colours_is_kept_exactly(levels, width):
    """It fills LZW's table many times over, and ends it at different code widths."""
    noise = np.random.default_rng(levels).integers(0, levels, (width, width, 2), dtype="uint8")
    nibabel.save(nibabel.Nifti1Image(noise, np.eye(4)), "noise.nii")
    succeed("slice", "noise.nii", *PLAIN, f"--size={width}", "--filter=nearest", "-o", "a.gif")
    assert (frames_of("a.gif")[..., 0] == noise.T[:, ::-1, ::-1]).all()


def test_dithering_keeps_the_mean_of_a_smooth_field_of_colours():
    x, y = np.mgrid[:256, :256]
    colours = np.zeros((256, 256, 1), [("R", "u1"), ("G", "u1"), ("B", "u1")])
    colours["R"][..., 0], colours["G"][..., 0], colours["B"][..., 0] = x, y, 255 - x // 2
    nibabel.save(nibabel.Nifti1Image(colours, np.eye(4)), "field.nii")
    succeed("slice", "field.nii", "--size=256", "-o", "a.gif")
    error = frames_of("a.gif")[0] - still("slice", "field.nii", "--size=256")
    blurred = error.reshape(64, 4, 64, 4, 3).mean(axis=(1, 3))
    # The nearest of 256 colours on this plane is about 3.3 away in each channel, blurred or not.
    assert np.abs(error).mean() < 6 and np.abs(blurred).mean() < 2.2


def test_a_transparent_background_stays_clear_in_every_frame():
    options = [*BLOB, "--background-color=transparent", "--show-boundary-box=false", "--orbit=3"]
    succeed(*options, "-o", "a.gif")
    succeed(*options, "-o", "%d.png")
    for number, frame in enumerate(frames_of("a.gif", "RGBA")):
        covered = frames_of(f"{number}.png", "RGBA")[0, ..., 3] >= 128
        assert covered.any() and ((frame[..., 3] == 255) == covered).all()


@needs_ffmpeg
@pytest.mark.parametrize("name, codec", [("-a b;$x.mp4", "h264"), ("pipe:1.webm", "vp9")])
def test_video_has_the_frames_and_their_colours(name, codec):
    options = [*BLOB, "--size=63x47", "--background-color=#c04020", "--show-boundary-box=false"]
    succeed(*options, "--orbit=4", "--fps=12.5", f"--output={name}")
    path = os.path.abspath(name)
    stream = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-show_streams", "-of", "json", path]))["streams"][0]
    assert [stream[key] for key in ("codec_name", "pix_fmt", "r_frame_rate")] == [
        codec, "yuv420p", "25/2"]
    raw = subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo",
                                   "-pix_fmt", "rgb24", "-"])
    frames = np.frombuffer(raw, "uint8").reshape(4, 48, 64, 3).astype(int)
    assert np.abs(frames[:, 2, 2] - (0xc0, 0x40, 0x20)).max() <= 5
    errors = np.abs(frames[:, :44, :60] - still(*options, "--azimuth=90")[:44, :60]).mean((1, 2, 3))
    assert errors.argmin() == 1 and errors[1] < 5


@pytest.mark.parametrize("script, message", [
    (None, "ffmpeg, which is not installed"),
    ("echo 'Unknown encoder' >&2; exit 1", "ffmpeg failed: Unknown encoder"),
    ("exit 0", "did not say why"),
])
def test_ffmpeg_is_missing_or_fails(tmp_path, script, message):
    (tmp_path / "bin").mkdir()
    if script is not None:
        (tmp_path / "bin/ffmpeg").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin/ffmpeg").chmod(0o755)
    Path("a.mp4").write_text("old")
    env = {**os.environ, "PATH": str(tmp_path / "bin"), "TMPDIR": str(tmp_path)}
    before = set(os.listdir())
    assert message in refuse(*BLOB, "--orbit=60", "-o", "a.mp4", env=env)
    assert Path("a.mp4").read_text() == "old" and set(os.listdir()) == before
    succeed(*BLOB, "--orbit=2", "-o", "a.gif", env=env)


@pytest.mark.parametrize("options, message", [
    ("--orbit=0 -o a.gif", "--orbit takes 1 to"),
    ("--orbit --flight -o a.gif", "cannot be given together"),
    ("--flight -o a.gif", "two or more saved views"),
    ("--view=top -o a.png", "no saved view named “top”"),
    ("--view=top:zoon=2 -o a.png", "zoon"),
    ("--time-series -o a.gif", "None of the volumes is a time series"),
    ("--orbit -o a.png", "needs a movie to save"),
    ("--fps=0 -o a.gif", "--fps cannot be"),
    ("-o a.avi", ".gif, .mp4 or .webm"),
    ("-o nowhere/a.gif", "nowhere/a.gif: Could not save"),
])
def test_what_is_refused(options, message):
    assert message in refuse(*BLOB, *options.split())


def test_fit_fills_the_picture_and_holds_a_whole_orbit():
    options = ["render", "blob.nii", "--size=100", "--backend=cpu", "--show-boundary-box=false",
               "--background-color=transparent", "--fit"]

    def span(frames):
        covered = frames[..., 3].max(axis=0) > 100
        return max(np.ptp(np.flatnonzero(covered.any(axis=axis))) + 1 for axis in (0, 1))

    for more, wanted in [([], 90), (["--zoom=0.5"], 45), (["--view=a:elevation=70"], 90)]:
        succeed(*options, *more, "-o", "a.png")
        assert span(frames_of("a.png", "RGBA")) == pytest.approx(wanted, abs=6)
    succeed(*options, "--orbit=12", "-o", "a.gif")
    assert 82 <= span(frames_of("a.gif", "RGBA")) <= 92
