"""OME-Zarr in a folder, through the command."""
import json
import os
import random
import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from volumes import TYPES, check, info, label_table, lacks, needs, noise, refuse, succeed, voxels
from zarrs import FEATURES, Format, edit, multiscale, put, write_image

DATA = noise((7, 9, 11), "uint16")
CORPUS = Path(os.environ.get("VOLUMEX_CORPUS", "/nowhere"))
in_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="VOLUMEX_CORPUS is not set")


@pytest.fixture
def store(tmp_path):
    return tmp_path / "a.ome.zarr"


def the_multiscale(document):
    return document["attributes"]["ome"]["multiscales"][0]


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("codec", [None, "gzip", "zlib", "lz4", "zstd", "blosc", "crc32c"])
def test_each_codec_is_read_or_refused_by_its_library(store, codec, version):
    lacking = lacks(FEATURES.get(codec, "nothing"))
    write_image(store, DATA * (not lacking), version=version, chunks=(4, 5, 8),
                codecs=[codec] * bool(codec))
    if lacking:
        refuse("info", store, saying=f"“{codec}”, and Volumex was built without lib")
    else:
        check(store, DATA.T)


@pytest.mark.parametrize("seed", range(40))
def test_any_mixture_of_layouts(store, seed):
    choose = random.Random(seed)
    axes = "".join(choose.sample("tczyx", 5)) if seed % 2 else "tczyx"[choose.randrange(4):]
    shape = [choose.randint(2, 3 if name in "tc" else 12) for name in axes]
    data = noise(shape, choose.choice([*TYPES, "float16"]), seed)
    fill = choose.choice([0, 5])
    data[..., :shape[-1] // 2] = fill
    data = data.astype(data.dtype.newbyteorder(choose.choice("<>")))
    chunks = [choose.randint(1 if name in "tc" else 3, 6) for name in axes]
    form = {"version": choose.choice([2, 3, 3]), "chunks": chunks, "fill": fill,
            "separator": choose.choice("./"),
            "order": choose.choice([None, choose.sample(range(len(axes)), len(axes))]),
            "codecs": choose.choice([[], ["gzip"], [] if lacks("blosc") else ["blosc"]])}
    if form["version"] == 3 and choose.random() < 0.7:
        form |= {"shards": [side * choose.randint(1, 3) for side in chunks],
                 "index_location": choose.choice(["start", "end"]),
                 "index_codecs": ["crc32c"] * (seed % 3 == 0 and not lacks("isal"))}
    write_image(store, data, axes=axes, **form)

    full = data.reshape(shape + [1] * (5 - len(axes)))
    names = axes + "".join(name for name in "tcz" if name not in axes)
    full = full.transpose([names.index(name) for name in "tcxyz"])
    check(store, full[-1, -1], None, f"--frame={len(full) - 1}", f"--channel={full.shape[1] - 1}")


def test_a_transpose_ahead_of_the_shards_turns_them_too(store):
    turned = DATA.transpose(2, 0, 1)
    write_image(store, turned, chunks=(4, 4, 5), shards=(12, 8, 10), separator=".")

    def turn_back(array):
        array["shape"] = DATA.shape
        array["chunk_grid"]["configuration"]["chunk_shape"] = [8, 10, 12]
        array["codecs"].insert(0, {"name": "transpose", "configuration": {"order": [2, 0, 1]}})

    edit(store / "0/zarr.json", turn_back)
    check(store, DATA.T)


def test_booleans_and_a_fill_of_nan(store, tmp_path):
    check(write_image(store, DATA > 30000, fill=False), (DATA > 30000).T)
    holed = np.where(np.arange(11) < 4, np.nan, DATA).astype("float32")
    check(write_image(tmp_path / "b", holed, chunks=(7, 9, 4), fill=np.nan), holed.T)


def test_scales_translations_and_units_compose(store):
    described = multiscale("zyx", unit="micrometer")
    described["axes"][0]["unit"] = "centimeter"
    described["datasets"][0]["coordinateTransformations"] = [
        {"type": "scale", "scale": [2, 3, 4]}, {"type": "translation", "translation": [10, 20, 30]}]
    described["coordinateTransformations"] = [
        {"type": "scale", "scale": [0.5, 100, 1000]},
        {"type": "translation", "translation": [1, 1000, -1000]}]
    found = info(write_image(store, DATA, ome={"multiscales": [described]}))
    np.testing.assert_allclose(found["matrix"],
                               [[4, 0, 0, 29], [0, 0.3, 0, 3], [0, 0, 10, 60], [0, 0, 0, 1]])
    assert not found["oriented"]


def test_anatomical_orientation(store):
    described = multiscale("zyx")
    for axis, value in zip(described["axes"], ["anterior-to-posterior", "superior-to-inferior",
                                               "left-to-right"]):
        axis["orientation"] = {"type": "anatomical", "value": value}
    found = info(write_image(store, DATA, ome={"multiscales": [described]}))
    assert found["oriented"]
    assert found["matrix"] == [[1, 0, 0, 0], [0, 0, -1, 0], [0, -1, 0, 0], [0, 0, 0, 1]]


def test_old_versions_and_bare_arrays(store, tmp_path):
    write_image(store, DATA[None, None], version=2,
                ome={"multiscales": [{"version": "0.2", "datasets": [{"path": "0"}]}]})
    check(store, DATA.T)
    check(store / "0", DATA.T)
    Format().write_array(tmp_path / "b", DATA)
    edit(tmp_path / "b/zarr.json", lambda array: array.update(dimension_names=["x", "y", "z"]))
    check(tmp_path / "b/zarr.json", DATA)


def test_info_counts_levels_and_names_the_one_that_it_measured(store, tmp_path):
    write_image(store, np.full((64, 128, 256), 3, "uint8"), np.full((32, 64, 128), 5, "uint8"),
                chunks=(32, 64, 64))
    found = info(store)
    assert (found["size"], found["levels"], found["level"], found["mean"]) == \
        ([256, 128, 64], 2, 0, 3)
    assert found["level_sizes"] == [[256, 128, 64], [128, 64, 32]]
    found = info(store, "--memory-budget=1")
    assert (found["size"], found["level"], found["mean"]) == ([256, 128, 64], 1, 5)
    succeed("convert", store, tmp_path / "a.nii")
    assert info(tmp_path / "a.nii")["levels"] == 1
    refuse("info", store, "--memory-budget=0", saying="--memory-budget")


def test_a_sparse_store_of_four_terabytes_opens(store):
    form = Format(chunks=(64, 64, 64))
    form.write_group(store, {"multiscales": [multiscale("zyx", 9)]})
    for level in range(8):
        put(store / f"{level}/zarr.json", form.describe([16384 >> level] * 3, np.dtype("uint8")))
    form.write_array(store / "8", np.full((64, 64, 64), 9, "uint8"))
    found = info(store, "--memory-budget=1")
    assert (found["size"], found["levels"], found["level"], found["max"]) == ([16384] * 3, 9, 8, 9)
    refuse("convert", store, store.parent / "out.nii", saying="memory")


def test_frames_count_time_alone(store):
    data = noise((2, 3, 4, 5, 6))
    found = info(write_image(store, data, axes="tczyx"), "--frame=1")
    assert (found["frames"], found["channels"], found["max"]) == (2, 3, data[1, 0].max())
    assert "3 channels" in found["warnings"][0]
    refuse("info", store, "--frame=2", saying="no frame 2")
    refuse("info", store, "--channel=3", saying="no channel 3")
    refuse("info", store, "--series=1", saying="no series")


def write_labels(image, name, labels, version=3):
    Format(version).write_group(image / "labels", {"labels": [name]})
    write_image(image / "labels" / name, labels, version=version, ome={"image-label": {
        "colors": [{"label-value": 2, "rgba": [0, 0, 0, 255]}, {"label-value": 1},
                   {"label-value": 2, "rgba": [255, 0, 255, 128]}],
        "properties": [{"label-value": 2, "name": "nucleus", "area": 4}]}})


@pytest.mark.parametrize("version", [2, 3])
def test_label_images(store, version):
    labels = (DATA % 2 * 2).astype("int64")
    write_labels(write_image(store, DATA, version=version), "cells", labels, version)
    assert [(each["id"], each["kind"]) for each in info(store)["series"]] == \
        [(".", "image"), ("labels/cells", "labels")]
    check(store, DATA.T)
    check(store, labels.T, None, "--series=labels/cells")
    assert label_table(store / "labels/cells") == {2: ("nucleus", (1, 0, 1))}
    row, = json.loads(succeed("measure", store, f"--labels={store}", "--json").stdout)["labels"]
    assert (row["name"], row["voxels"]) == ("nucleus", np.count_nonzero(labels))
    assert row["mean"] == pytest.approx(DATA[labels == 2].mean())


def test_measure_takes_the_stores_own_labels(store):
    def rows(*arguments):
        return json.loads(succeed("measure", *arguments, "--json").stdout)["labels"]

    data, labels = noise((2, *DATA.shape), "uint16"), (DATA % 2 * 2).astype("uint8")
    write_labels(write_image(store, data, axes="czyx"), "cells", labels)
    assert rows(store) == rows(store, f"--labels={store}")
    for channel in (0, 1):
        row, = rows(store, f"--channel={channel}")
        assert row["name"] == "nucleus"
        assert row["mean"] == pytest.approx(data[channel][labels == 2].mean())
    plain = write_image(store.parent / "plain.zarr", labels)
    for alone in ([store, "--series=labels/cells"], [store / "labels/cells"], [plain]):
        assert [(row["id"], row["mean"]) for row in rows(*alone)] == [(2, 2)]


def test_measure_names_the_level_of_a_store_alone(store, tmp_path):
    write_image(store, (DATA % 2).astype("uint8"))
    succeed("convert", store, tmp_path / "plain.nrrd")
    assert "Measured at level 0" in succeed("measure", store).stdout
    assert "level" not in succeed("measure", tmp_path / "plain.nrrd").stdout


def test_measure_takes_the_stores_own_labels_over_time(store):
    data, labels = noise((3, *DATA.shape), "uint16"), (DATA % 2 * 2).astype("uint8")
    write_labels(write_image(store, data, axes="tzyx"), "cells", labels)
    rows = json.loads(succeed("measure", store, "--over-time", "--json").stdout)["labels"]
    assert [row["mean"] for row in rows] == pytest.approx(data[:, labels == 2].mean(axis=1))


def test_convert_takes_the_stores_own_labels(store):
    def converted(name, *arguments):
        succeed("convert", "--frame=0", *arguments, store.parent / name)
        return store.parent / name

    data, labels = noise((2, *DATA.shape), "uint16"), (DATA % 2 * 2).astype("uint8")
    write_labels(write_image(store, data, axes="czyx"), "cells", labels)
    mesh = converted("direct.stl", store / "labels/cells").read_bytes()
    assert converted("a.stl", store, "--label=2").read_bytes() == mesh
    assert converted("b.stl", store, "--channel=1").read_bytes() == mesh
    check(converted("mask.nii", store, "--label=nucleus"), (labels == 2).T)
    check(converted("all.seg.nrrd", store), labels.T)
    plain = write_image(store.parent / "plain.zarr", np.stack([labels, labels]), axes="czyx")
    assert "first channel" in succeed("convert", plain, store.parent / "c.stl").stderr


@pytest.mark.parametrize("scale, spacing", [(1, 0.003), (6, 0.006)])
def test_labels_with_no_units_lie_on_their_image(store, scale, spacing):
    def described(unit, factor):
        result = multiscale("zyx", unit=unit)
        result["datasets"][0]["coordinateTransformations"][0]["scale"] = [factor] * 3
        return {"multiscales": [result]}

    write_labels(write_image(store, DATA, ome=described("micrometer", 3)), "cells", DATA % 2)
    Format().write_group(store / "labels/cells", described(None, scale))
    assert info(store, "--series=labels/cells")["spacing"] == pytest.approx([spacing] * 3)


@pytest.mark.parametrize("names", [None, ["b/x", "a"]])
@pytest.mark.parametrize("version", [2, 3])
def test_the_layout_of_bioformats2raw(store, version, names):
    Format(version).write_group(store, {"bioformats2raw.layout": 3})
    if names:
        Format(version).write_group(store / "OME", {"series": names})
    for number, name in enumerate(names or "01"):
        write_image(store / name, DATA[number:], version=version)
    found = info(store)
    assert [(each["id"], each["size"][2]) for each in found["series"]] == \
        list(zip(names or "01", [7, 6]))
    assert "2 series" in found["warnings"][0]
    check(store, DATA[1:].T, None, "--series=1")


def test_a_store_in_a_folder_is_a_series_and_is_not_searched(store):
    write_image(store, DATA)
    tifffile.imwrite(store / "0/stray.tif", DATA)
    listed = json.loads(succeed("series", store.parent, "--json").stdout)
    assert "stray" not in str(listed) and "a.ome.zarr" in str(listed)
    check(store.parent, DATA.T, None, "--series=a.ome.zarr")


def set_member(*path):
    def change(document):
        for key in path[:-2]:
            document = document[key]
        document[path[-2]] = path[-1]
    return change


@pytest.mark.parametrize("change, saying", [
    (set_member("shape", [7, 9]), "should have 2 numbers"),
    (set_member("shape", [7, 9, -1]), "“shape”"),
    (set_member("shape", [7, 9, 2**63]), "limit"),
    (set_member("data_type", "uint8"), "corrupt"),
    (set_member("data_type", "uint32"), "calls for 2772"),
    (set_member("data_type", "complex64"), "complex64"),
    (set_member("fill_value", -1), "fill_value"),
    (set_member("zarr_format", 4), "zarr_format"),
    (set_member("chunk_grid", "configuration", "chunk_shape", [0, 9, 11]), "chunk_shape"),
    (set_member("chunk_grid", "configuration", "chunk_shape", [2**30] * 3), "1 GiB"),
    (set_member("chunk_grid", "name", "rectilinear"), "rectilinear"),
    (set_member("codecs", 1, "name", "jpegxl"), "jpegxl"),
    (set_member("codecs", []), "codecs"),
    (set_member("storage_transformers", [{"name": "x"}]), "storage_transformers"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_lying_array_is_refused(store, change, saying):
    edit(write_image(store, DATA) / "0/zarr.json", change)
    assert str(store) in refuse("info", store, saying=saying)


@pytest.mark.parametrize("path, saying", [
    (("datasets", []), "datasets"), (("axes", ["y", "x"]), "2 axes"),
    (("datasets", 0, "path", "9"), "“9”, which is missing"),
    (("datasets", 0, "coordinateTransformations", 0, "scale", [1, 0, 1]), "scale is 0"),
    (("datasets", 0, "coordinateTransformations", 0, "scale", [1, 1]), "3 numbers"),
    (("datasets", 0, "coordinateTransformations", 0, "type", "affine"), "affine"),
    *((("datasets", 0, "path", path), "outside the store")
      for path in ["../other/0", "0/../../other/0", "/other/0", "..\\other", "link", "file:///0"]),
], ids=str)
def test_a_lying_image_is_refused(store, path, saying):
    write_image(store.parent / "other", DATA)
    (write_image(store, DATA) / "link").symlink_to("../other/0")
    edit(store / "zarr.json", lambda group: set_member(*path)(the_multiscale(group)))
    refuse("info", store, saying=saying)


def test_labels_and_series_cannot_leave_the_store(store):
    write_image(store.parent / "other", DATA)
    Format().write_group(write_image(store, DATA) / "labels", {"labels": ["../../other"]})
    assert "outside the store" in info(store)["warnings"][0]
    Format().write_group(store, {"bioformats2raw.layout": 3})
    Format().write_group(store / "OME", {"series": ["../other"]})
    refuse("info", store, saying="outside the store")


@pytest.mark.parametrize("coarse", [DATA, DATA[::2, ::2, ::2].astype("int8")],
                         ids=["scale", "type"])
def test_a_level_that_is_no_smaller_copy_is_left_out(store, coarse):
    found = info(write_image(store, DATA, coarse))
    assert found["levels"] == 1 and "“1” was left out" in found["warnings"][0]


def test_what_python_writes_beyond_json_is_accepted(store):
    window = {"min": -2**63, "max": 2**64 - 1, "start": float("-inf"), "end": float("nan")}
    check(write_image(store, DATA, ome={"omero": {"channels": [{"window": window}]}}), DATA.T)


def test_values_past_32_bits_are_refused(store):
    refuse("info", write_image(store, DATA.astype("int64") << 20), saying="32-bit")


@pytest.mark.parametrize("codec", ["gzip", "zstd", "blosc", "lz4", "crc32c", None])
@pytest.mark.parametrize("damage", [lambda data: data[:-5], lambda data: b"",
                                    lambda data: bytes(len(data) + 2)],
                         ids=["cut", "empty", "zeros"])
def test_a_corrupt_chunk_is_named(store, codec, damage):
    needs(FEATURES.get(codec, "nothing"))
    chunk = write_image(store, DATA, chunks=(4, 9, 11), codecs=[codec] * bool(codec)) / "0/c/1/0/0"
    chunk.write_bytes(damage(chunk.read_bytes()))
    refuse("info", store, saying="0/c/1/0/0: It is ")


@pytest.mark.parametrize("make", [Path.mkdir, os.mkfifo, lambda path: path.symlink_to("gone")],
                         ids=["folder", "pipe", "broken link"])
def test_what_is_no_file_is_no_missing_chunk(store, make):
    chunk = write_image(store, DATA, chunks=(4, 9, 11)) / "0/c/1/0/0"
    chunk.unlink()
    np.testing.assert_array_equal(voxels(store)[0][:, :, 4:], 0)
    make(chunk)
    refuse("info", store, saying="0/c/1/0/0")


@pytest.mark.parametrize("entry", [(0, 0), (0, 2**40), (2**63, 50), (2**64 - 1, 50),
                                   (2**64 - 20, 50), (5, 2**64 - 1)], ids=str)
def test_a_lying_shard_index_is_refused(store, entry):
    shard = write_image(store, DATA, chunks=(4, 9, 11), shards=(8, 9, 11)) / "0/c/0/0/0"
    shard.write_bytes(shard.read_bytes()[:-16] + struct.pack("<2Q", *entry))
    refuse("info", store, saying="index is corrupt")


def test_a_damaged_shard_index_is_refused(store):
    needs("isal")
    shard = write_image(store, DATA, chunks=(4, 9, 11), shards=(8, 9, 11),
                        index_codecs=["crc32c"]) / "0/c/0/0/0"
    shard.write_bytes(shard.read_bytes()[:-20] + b"\xff" * 16 + shard.read_bytes()[-4:])
    refuse("info", store, saying="crc32c")
    shard.write_bytes(bytes(9))
    refuse("info", store, saying="truncated")


@in_corpus
@pytest.mark.parametrize("version", ["v4", "v5"])
def test_the_five_dimensions_of_the_corpus(version):
    needs("blosc"), needs("zstd")
    store = CORPUS / f"studies/zarr/5d_dataset_{version}.ome.zarr"
    means = [info(store, f"--frame={frame}", f"--channel={channel}")["mean"]
             for frame in range(4) for channel in range(3)]
    assert round(sum(means) * 64 * 64 * 16) == 123236888


@in_corpus
def test_the_shards_of_the_corpus():
    needs("blosc"), needs("isal")
    expected = tifffile.imread(next(CORPUS.rglob("xyzc_16bit__spots.tif")))
    check(CORPUS / "studies/zarr/derived_spots_v5_sharded.ome.zarr", expected[:, 1].T, None,
          "--channel=1")
