"""TIFF and PNG, as tifffile and Pillow write them, and folders of slices."""
import numpy as np
import pytest
import tifffile
from PIL import Image

from volumes import TYPES, check, info, needs, noise, refuse, succeed

DATA = noise((37, 21, 5), "uint16")


def save_tiff(path, data=DATA, **options):
    needs("tiff")
    pages = data.transpose(2, 1, 0, 3) if data.ndim == 4 else data.T
    tifffile.imwrite(path, pages, **{"photometric": "minisblack", **options})
    return path


def save_png(path, data):
    Image.fromarray(data.swapaxes(0, 1).copy()).save(path, "PNG")
    return path


@pytest.mark.parametrize("dtype", TYPES + ["float16", "bool"])
def test_tiff_types(tmp_path, dtype):
    data = DATA > 30000 if dtype == "bool" else noise(DATA.shape, dtype)
    check(save_tiff(tmp_path / "a.tif", data, byteorder=">"), data)


@pytest.mark.parametrize("options", [
    {"tile": (16, 16)}, {"rowsperstrip": 4}, {"bigtiff": True},
    {"compression": "zlib", "predictor": True, "tile": (16, 32)},
], ids=str)
def test_tiff_layouts(tmp_path, options):
    check(save_tiff(tmp_path / "a.tif", **options), DATA)
    colour = noise(DATA.shape + (3,), "uint8")
    check(save_tiff(tmp_path / "a.tif", colour, photometric="rgb", **options), colour)
    tifffile.imwrite(tmp_path / "a.tif", colour.transpose(2, 3, 1, 0), photometric="rgb",
                     planarconfig="separate", **options)
    check(tmp_path / "a.tif", colour)


@pytest.mark.parametrize("orientation, axes", [(2, 0), (3, (0, 1)), (4, 1)])
def test_tiff_orientation(tmp_path, orientation, axes):
    check(save_tiff(tmp_path / "a.tif", extratags=[(274, "H", 1, orientation)]),
          np.flip(DATA, axes))


@pytest.mark.parametrize("truncate", [False, True])
def test_imagej_hyperstack(tmp_path, truncate):
    needs("tiff")
    data = noise((3, 4, 2, 6, 7), "uint16")
    tifffile.imwrite(tmp_path / "a.tif", data, imagej=True, resolution=(2, 4), truncate=truncate,
                     metadata={"axes": "TZCYX", "spacing": 3, "unit": "um"})
    found = info(tmp_path / "a.tif")
    assert found["frames"] == 6 and found["spacing"] == pytest.approx([5e-4, 2.5e-4, 3e-3])
    check(tmp_path / "a.tif", data[2, :, 1].T, None, "--frame=5")


def test_ome(tmp_path):
    needs("tiff")
    data = noise((5, 2, 6, 7), "uint16")
    path = tmp_path / "a.ome.tif"
    tifffile.imwrite(path, data, metadata={"axes": "ZTYX", "PhysicalSizeX": 2, "PhysicalSizeY": 3,
                                           "PhysicalSizeZ": 4, "PhysicalSizeZUnit": "mm"})
    assert info(path)["spacing"] == pytest.approx([0.002, 0.003, 4])
    assert "several times" in info(path)["warnings"][0]
    check(path, data[:, 1].T, None, "--series=ome", "--frame=1")


def test_tiff_thumbnails_are_skipped_and_other_sizes_refused(tmp_path):
    path = save_tiff(tmp_path / "a.tif")
    tifffile.imwrite(path, DATA[:4, :4, 0], append=True, subfiletype=1)
    check(path, DATA)
    tifffile.imwrite(path, DATA[:4, :4, 0], append=True)
    refuse("info", path, saying="differ in size")


@pytest.mark.parametrize("kind", ["tiff", "png"])
def test_truncation(tmp_path, kind):
    path = tmp_path / "a"
    raw = (save_png(path, DATA[..., 0]) if kind == "png" else
           save_tiff(path, compression="zlib")).read_bytes()
    for length in range(9, len(raw) - 4, len(raw) // 11):
        path.write_bytes(raw[:length])
        refuse("info", path, saying="truncated")


@pytest.mark.parametrize("data", [DATA[..., 0], DATA[..., 0] > 30000, noise((7, 5), "uint8"),
                                  *(noise((7, 5, n), "uint8") for n in (2, 3, 4))])
def test_png(tmp_path, data):
    check(save_png(tmp_path / "a.png", data), data[:, :, None])


def test_png_palette(tmp_path):
    picture = Image.fromarray(noise((5, 7, 3), "uint8")).quantize(9)
    picture.save(tmp_path / "a.png")
    check(tmp_path / "a.png", np.array(picture.convert("RGB")).swapaxes(0, 1)[:, :, None])


def test_picture_limit(tmp_path):
    refuse("info", save_png(tmp_path / "a.png", np.zeros((16385, 1), "uint8")), saying="16,384")


@pytest.mark.parametrize("name", ["slice{}.png", "{}", "scan2_z{}_c1.tif"])
def test_folder_in_natural_order(tmp_path, name):
    data = noise((6, 5, 12), "uint16")
    for z in range(12):
        if name.endswith("tif"):
            save_tiff(tmp_path / name.format(z), data[..., z])
        else:
            save_png(tmp_path / name.format(z), data[..., z])
    (tmp_path / "notes.txt").write_text("stray")
    check(tmp_path, data)
    assert info(tmp_path)["warnings"] == []
    (tmp_path / name.format(5)).unlink()
    assert "missing" in info(tmp_path)["warnings"][0]
    save_png(tmp_path / name.format(5), data[1:, :, 0])
    refuse("info", tmp_path, saying=name.format(5))


def test_an_imagej_image_sequence_has_cubic_voxels(tmp_path):
    needs("tiff")
    for z in range(3):
        tifffile.imwrite(tmp_path / f"{z}.tif", DATA[..., z].astype("uint8"), imagej=True,
                         resolution=(50, 50), metadata={"unit": "mm"})
    found = info(tmp_path)
    assert found["spacing"] == [0.02] * 3 and "z is assumed" in found["warnings"][0]


def test_folder_of_several_series(tmp_path):
    data = noise((6, 5, 4, 2), "uint8")
    for z, channel in np.ndindex(4, 2):
        save_png(tmp_path / f"z{z}_c{channel}.png", data[:, :, z, channel])
    save_png(tmp_path / "overview.png", DATA[..., 0])
    assert len(succeed("series", tmp_path).stdout.splitlines()) == 3
    assert "3 series" in info(tmp_path)["warnings"][0]
    check(tmp_path, data[..., 0])
    check(tmp_path, data[..., 1], None, "--series=z*_c1.png")
