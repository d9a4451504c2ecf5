"""Channels and times in each format, as tifffile and nibabel write them."""
import gzip
import itertools
import subprocess

import nibabel
import numpy as np
import pytest
import tifffile
from PIL import Image

from volumes import check, info, needs, noise, refuse, succeed, write_metaimage, write_nrrd

pytestmark = pytest.mark.usefixtures("scratch")
DATA = noise((7, 6, 4, 3, 5), "uint16")  # x, y, z, time, channel


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def arranged(data, axes):
    """The data with its axes in the order of a string such as TZCYX."""
    return data.transpose(["XYZTC".index(axis) for axis in axes])


def check_all(path, data):
    assert info(path)["channels"] == data.shape[4]
    assert info(path, "--channel=1")["frames"] == data.shape[3]
    for time, channel in {(0, 0), (data.shape[3] - 1, 1), (data.shape[3] // 2, data.shape[4] - 1)}:
        check(path, data[..., time, channel], None, f"--channel={channel}", f"--frame={time}")
    refuse("info", path, f"--channel={data.shape[4]}", saying="There is no channel")
    refuse("info", path, "--channel=0", f"--frame={data.shape[3]}", saying="There is no frame")


def save_tiff(path, data, axes, **options):
    needs("tiff")
    tifffile.imwrite(path, arranged(data, axes), **{
        **options, "metadata": {"axes": axes, **options.get("metadata", {})}})
    return path


@pytest.mark.parametrize("options", [{}, {"truncate": True}, {"compression": "zlib"}], ids=str)
def test_imagej(options):
    check_all(save_tiff("a.tif", DATA, "TZCYX", imagej=True, **options), DATA)
    assert info("a.tif")["frames"] == 15
    check("a.tif", DATA[..., 1, 2], None, "--frame=7")


def test_a_flat_imagej_composite_is_split_only_by_channel():
    flat = DATA[:, :, :1, :1]
    check_all(save_tiff("a.tif", flat, "TZCYX", imagej=True, metadata={"mode": "composite"}), flat)
    assert info("a.tif")["size"] == [7, 6, 5]


@pytest.mark.parametrize("order", map("".join, itertools.permutations("TZC")))
def test_ome_in_every_order(order):
    check_all(save_tiff("a.ome.tif", DATA, order + "YX", ome=True, photometric="minisblack"), DATA)
    assert info("a.ome.tif")["size"] == [7, 6, 60]
    check("a.ome.tif", DATA[..., 1, 2], None, "--series=ome", "--frame=7")


def save_ome(path, pages, runs, sizes=(4, 3, 5), uuid="urn:uuid:0"):
    needs("tiff")
    text = (f'<?xml version="1.0"?><OME UUID="{uuid}"><Image><Pixels DimensionOrder="XYZCT" '
            f'SizeX="7" SizeY="6" SizeZ="{sizes[0]}" SizeT="{sizes[1]}" SizeC="{sizes[2]}">'
            f"{runs}</Pixels></Image></OME>")
    tifffile.imwrite(path, np.array([page.T for page in pages]), description=text, metadata=None,
                     photometric="minisblack")


def test_tiff_data_overrides_the_dimension_order():
    places = list(np.ndindex(4, 3, 5))
    np.random.default_rng(5).shuffle(places)
    save_ome("a.tif", [DATA[:, :, z, t, c] for z, t, c in places], "".join(
        f'<TiffData IFD="{page}" FirstZ="{z}" FirstT="{t}" FirstC="{c}"/>'
        for page, (z, t, c) in enumerate(places)))
    check_all("a.tif", DATA)


def test_ome_with_a_file_for_each_channel(tmp_path):
    runs = "".join(f'<TiffData FirstC="{c}" FirstT="{t}" IFD="{4 * t}" PlaneCount="4">'
                   f'<UUID FileName="c{c}.tif">urn:uuid:{c}</UUID></TiffData>'
                   for c in range(5) for t in range(3))
    for c in range(5):
        save_ome(f"c{c}.tif", [DATA[:, :, z, t, c] for t in range(3) for z in range(4)], runs,
                 uuid=f"urn:uuid:{c}")
    (tmp_path / "c1.tif").rename("renamed.tif")
    check_all("renamed.tif", DATA)
    assert "does not match" in info("c0.tif", "--channel=0")["warnings"][0]


@pytest.mark.parametrize("runs", [
    '<TiffData IFD="1" PlaneCount="60"/>', '<TiffData PlaneCount="59"/>', '<TiffData FirstZ="9"/>',
    '<TiffData IFD="2147483647" PlaneCount="2147483647"/>', '<TiffData IFD="0"/>' * 999,
], ids=lambda runs: runs[:40])
def test_tiff_data_that_leaves_planes_out(runs):
    save_ome("a.tif", np.zeros((60, 7, 6), "uint8"), runs)
    found = info("a.tif", "--channel=0")
    assert found["size"] == [7, 6, 60] and "does not match" in found["warnings"][0]


@pytest.mark.parametrize("count", [2, 3, 5])
@pytest.mark.parametrize("axes, planar", [("TZYXC", "contig"), ("TZCYX", "separate")])
def test_the_samples_of_a_grey_tiff(count, axes, planar):
    needs("tiff")
    data = DATA[..., :1, :count]
    tifffile.imwrite("a.tif", arranged(data, axes)[0], photometric="minisblack",
                     planarconfig=planar)
    check_all("a.tif", data)
    assert info("a.tif")["components"] == (count if count <= 4 else 1)


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz", "a.img.gz"])
@pytest.mark.parametrize("count", [3, 5])
def test_nifti(name, count):
    nibabel.save(nibabel.Nifti1Image(DATA[..., :count], np.eye(4)), name)
    check_all(name, DATA[..., :count])
    assert (info(name)["components"], info(name)["frames"]) == {3: (3, 3), 5: (1, 15)}[count]


@pytest.mark.parametrize("kinds, axes", [
    ("list domain domain domain time", "CXYZT"), ("time domain domain domain vector", "TXYZC"),
    ("domain domain domain list time", "XYZCT"), ("domain domain vector time domain", "XYCTZ"),
])
@pytest.mark.parametrize("encoding", ["raw", "gzip"])
def test_nrrd(tmp_path, kinds, axes, encoding):
    data = arranged(DATA, axes)
    payload = gzip.compress(data.tobytes("F")) if encoding == "gzip" else None
    check_all(write_nrrd(tmp_path / "a.nrrd", data, f"kinds: {kinds}\n", payload, encoding), DATA)


@pytest.mark.parametrize("fields, channels", [
    ("kinds: domain domain domain list\n", 1),
    ('kinds: domain domain domain list\nlabels: "x" "y" "z" "channel"\n', 5),
    ("kinds: domain domain domain vector\nDWMRI_b-value:=1000\n", 1),
])
def test_which_nrrd_axes_are_channels(tmp_path, fields, channels):
    found = info(write_nrrd(tmp_path / "a.nrrd", DATA[..., 0, :], fields))
    assert (found["channels"], found["frames"]) == (channels, 5)


def test_metaimage(tmp_path):
    path = write_metaimage(tmp_path / "a.mha", DATA[..., 0], "ElementNumberOfChannels = 5\n",
                           arranged(DATA, "CXYZT").tobytes("F"), kind="MET_USHORT")
    check_all(path, DATA)


def test_true_rgb_stays_rgb(tmp_path):
    needs("tiff")
    colours = noise((7, 6, 4, 3), "uint8")
    tifffile.imwrite("8.tif", colours.transpose(2, 1, 0, 3), photometric="rgb")
    tifffile.imwrite("16.tif", colours.transpose(2, 1, 0, 3) * np.uint16(257), photometric="rgb")
    write_nrrd(tmp_path / "a.nrrd", np.moveaxis(colours, 3, 0),
               "kinds: RGB-color space space space\n")
    image = nibabel.Nifti1Image(colours[:, :, :, None], np.eye(4))
    image.header["intent_code"] = 2003
    nibabel.save(image, "a.nii")
    for path in ("8.tif", "16.tif", "a.nrrd", "a.nii"):
        found = info(path, "--channel=0")
        assert (found["channels"], found["components"]) == (1, 3)
        refuse("info", path, "--channel=1", saying="There is no channel 1: the last one is 0")


def picture(*arguments, **options):
    succeed("render", *arguments, "--size=48", "--show-boundary-box=false", "--backend=cpu",
            "--background-color=black", "-o", "out.png", **options)
    return np.array(Image.open("out.png").convert("RGB"), int)


def bars(count, value=4000):
    """Each channel is a bar of its own, and all share the last one."""
    data = np.zeros((8, 8, 4 * count + 4, 1, count), "uint16")
    for channel in range(count):
        data[1:7, 1:7, 4 * channel + 1:4 * channel + 3, 0, channel] = value
    data[1:7, 1:7, -3:-1] = value
    return data


def colours_in(pixels):
    return {tuple(pixel) for pixel in (pixels > 200)[np.all((pixels > 200) | (pixels < 20), -1)]
            .astype(int).tolist()} - {(0, 0, 0)}


RED, GREEN, BLUE, YELLOW, WHITE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 1, 1)


@pytest.mark.parametrize("kind", ["imagej", "ome", "rgb", "nifti", "nrrd"])
def test_three_12_bit_channels_add(tmp_path, kind):
    data = bars(3)
    if kind == "nifti":
        nibabel.save(nibabel.Nifti1Image(data, np.eye(4)), path := "a.nii")
    elif kind == "nrrd":
        path = write_nrrd(tmp_path / "a.nrrd", arranged(data, "CXYZT")[..., 0])
    elif kind == "rgb":
        path = save_tiff("a.tif", data, "TZYXC", photometric="rgb")
    elif kind == "imagej":
        path = save_tiff("a.tif", data, "TZCYX", imagej=True, metadata={"Ranges": (0, 65535) * 3})
    else:
        path = save_tiff("a.tif", data, "TZCYX", ome=True, photometric="minisblack")
    together = picture(path)
    assert colours_in(together) == {RED, GREEN, BLUE, WHITE}
    apart = sum(picture(path, f"--channel={channel}") for channel in range(3))
    assert np.abs(together - np.minimum(apart, 255)).max() <= 3
    assert np.any(picture(path, "--blend-mode=composite") != together)


@pytest.mark.parametrize("byteorder", "<>")
def test_the_colours_and_ranges_of_imagej(byteorder):
    ramp, none = np.arange(256, dtype="uint8"), np.zeros(256, "uint8")
    tables = [np.array([ramp, ramp, none]), np.array([none, none, ramp])]
    save_tiff("a.tif", bars(2, 1000), "TZCYX", imagej=True, byteorder=byteorder,
              metadata={"Info": "first", "LUTs": tables, "Ranges": (0, 1000, 0, 4000)})
    assert colours_in(picture("a.tif", "--channel=0")) == {YELLOW}
    succeed("slice", "a.tif", "--channel=1", "--position=4,4,5", "--size=9", "-o", "out.png")
    assert Image.open("out.png").getpixel((4, 4))[:3] == (0, 0, round(255 / 4))


def test_the_colours_of_ome():
    save_tiff("a.tif", bars(2), "TZCYX", ome=True,
              metadata={"Channel": {"Color": [-16776961, 0x00FF0000]}})
    assert colours_in(picture("a.tif")) == {RED, GREEN, YELLOW}


def test_convert_loses_no_channels():
    nibabel.save(nibabel.Nifti1Image(DATA[..., :1, :2], np.eye(4)), "a.nii")
    refuse("convert", "a.nii", "a.nii", "--channel=1", saying="would lose data")


@pytest.mark.parametrize("name", ["a.nii.gz", "a.tif"])
def test_channels_through_a_pipe(name):
    if name == "a.tif":
        save_tiff(name, bars(3), "TZCYX", imagej=True)
    else:
        nibabel.save(nibabel.Nifti1Image(bars(3), np.eye(4)), name)
    with subprocess.Popen(["cat", name], stdout=subprocess.PIPE) as cat:
        assert np.array_equal(picture("/dev/stdin", stdin=cat.stdout), picture(name))
