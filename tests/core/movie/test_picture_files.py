"""TIFF pictures, 16 bits and resolutions, as tifffile and Pillow read them."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

from command import CLI, refuse, succeed

BLOB = ["render", "blob.nii", "--size=70x45", "--backend=cpu"]


@pytest.fixture
def tiff():
    result = subprocess.run([CLI, *BLOB, "-o", "probe.tif"], capture_output=True, text=True)
    if "no libtiff" in result.stderr:
        pytest.skip("this build has no libtiff")


@pytest.mark.parametrize("background, mode", [("navy", "RGB"), ("#ff000040", "RGBA")])
def test_a_tiff_has_the_pixels_of_the_png(tiff, background, mode):
    for name in ("a.png", "a.TIFF"):
        succeed(*BLOB, f"--background-color={background}", "-o", name)
    with Image.open("a.TIFF") as image, Image.open("a.png") as png:
        assert image.mode == mode and image.info["dpi"] == (300, 300) and "dpi" not in png.info
        assert (np.array(image.convert("RGBA")) == np.array(png)).all()


@pytest.mark.parametrize("command", [BLOB, ["slice", "blob.nii", "--size=30"]])
@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.jpg"])
def test_the_resolution(tiff, command, name):
    succeed(*command, "--dpi=600", "-o", name)
    with Image.open(name) as image:
        assert image.info["dpi"] == pytest.approx((600, 600), abs=0.02)


@pytest.mark.parametrize("value", ["0", "-3", "many", "1e9"])
def test_a_wrong_resolution(value):
    assert "--dpi cannot be" in refuse(*BLOB, f"--dpi={value}", "-o", "a.tif")


def test_sixteen_bits_are_kept(tiff):
    pixels = np.random.default_rng(1).integers(0, 65536, (5, 7, 4), dtype="<u2")
    Path("a.raw").write_bytes(pixels.tobytes())
    raw = ["a.raw", "--raw-size=7x5x1", "--raw-type=uint16", "--raw-components=4"]
    for name in ("a.png", "a.tif", "a.bmp"):
        succeed("convert", *raw, name)
    # Pillow keeps the high bytes, so the low ones are checked by swapping them in.
    Path("a.raw").write_bytes(pixels.byteswap().tobytes())
    for name in ("low.png", "low.tif"):
        succeed("convert", *raw, name)
    for suffix in ("png", "tif"):
        high, low = (np.array(Image.open(f"{name}.{suffix}"), int) for name in ("a", "low"))
        assert (256 * high + low == pixels).all()
    with tifffile.TiffFile("a.tif") as file:
        assert file.pages[0].dtype == "uint16"
    over_black = pixels[..., :3] / 65535 * pixels[..., 3:] / 257
    assert np.abs(np.array(Image.open("a.bmp")) - over_black).max() < 1.5
