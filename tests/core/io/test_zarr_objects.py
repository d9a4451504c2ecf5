"""OME-Zarr through the library's own classes."""
import shutil
import subprocess
import sys

import gi
import numpy as np
import pytest
from volumes import needs, noise
from zarrs import Format, serve, write_image

gi.require_version("Volumex", "1.0")
from gi.repository import Gio, GLib, Volumex  # noqa: E402

DATA = noise((2, 3, 8, 10, 12), "uint16") >> 4
OMERO = {"channels": [
    {"label": "DAPI", "color": "0000FF", "window": {"start": 100, "end": 900}},
    {"label": "GFP", "color": "00FF00", "window": {"start": 0, "end": 65535}}]}


@pytest.fixture
def store(tmp_path):
    path = write_image(tmp_path / "cells.ome.zarr", DATA, DATA[:, :, ::2, ::2, ::2], axes="tczyx",
                       chunks=(1, 1, 4, 4, 4), ome={"omero": OMERO})
    Format().write_group(path / "labels", {"labels": ["nuclei"]})
    write_image(path / "labels/nuclei", DATA[0, 0] % 2,
                ome={"image-label": {"properties": [{"label-value": 1, "name": "nucleus"}]}})
    return str(path)


def region(*numbers):
    result = Volumex.Region()
    result.x, result.y, result.z, result.size_x, result.size_y, result.size_z = numbers
    return result


def values(buffer):
    return np.frombuffer(buffer.get_bytes().get_data(), "uint16")


def open_source(location, channel=0):
    reader = Volumex.StudyReader(path=str(location), channel=channel, memory_budget=1)
    reader.load()
    return reader.get_volume().props.source


def write_unread(path, data=noise((32, 32, 64), "uint16"), **form):
    """A store whose level 0 is too large for the overview of open_source(), so it is not cached."""
    return write_image(path, data, data[::4, ::4, ::4], **form)


def test_channels_become_volumes_with_sources(store):
    reader = Volumex.StudyReader(path=store, memory_budget=400)
    reader.load()
    volumes = reader.list_volumes()
    assert [each.props.name for each in volumes] == ["DAPI", "GFP", "Channel 2"]
    assert (volumes[0].props.color.blue, volumes[0].props.color.red) == (1, 0)
    assert [(each.props.window, each.props.level) for each in volumes[:2]] == [(800, 500), (0, 0)]
    assert volumes[0].props.sequence.get_frames() == 2
    assert volumes[0].props.transfer_function.get_name(1) == "nucleus"
    assert volumes[0].props.label_source.props.holds_labels

    source = volumes[1].props.source
    np.testing.assert_array_equal(values(source.read(0, 0, None, None)), DATA[0, 1].ravel())
    # A voxel of each of the three channels takes 6 bytes with its gradient, and a label takes 2.
    assert source.props.memory_budget == 120
    assert volumes[0].props.label_source.props.memory_budget == 40
    reader.props.memory_budget = 40
    assert source.props.memory_budget == 12


def test_show_divides_a_budget_as_the_reader_does(store):
    first = Volumex.show(store, memory_budget=400, display=False, size=(8, 8)).volume
    assert (first.props.source.props.memory_budget,
            first.props.label_source.props.memory_budget) == (120, 40)


def test_a_reader_goes_from_a_store_to_a_file_and_back(store, tmp_path):
    reader = Volumex.StudyReader(path=store, channel=2, frame=1)
    reader.load()
    volume = reader.get_volume()
    volume.props.source.read(0, 0, None, None).save(str(tmp_path / "a.nii"))
    reader.set_properties(path=str(tmp_path / "a.nii"), channel=-1, frame=-1)
    reader.load()
    assert (volume.props.source, volume.props.label_source, volume.props.labels) == (None,) * 3
    np.testing.assert_array_equal(values(volume.props.buffer), DATA[1, 2].ravel())
    reader.props.path = store
    reader.load()
    assert volume.props.source.props.levels == 2


@pytest.mark.parametrize("codec", ["gzip", "blosc", None])
def test_any_region_of_any_level(tmp_path, codec):
    needs(codec or "nothing")
    levels = DATA, DATA[:, :, ::2, ::2, ::2]
    source = open_source(write_image(tmp_path / "a", *levels, axes="tczyx", chunks=(2, 2, 5, 7, 8),
                                     codecs=[codec] * bool(codec)), channel=1)
    generator = np.random.default_rng(1)
    for _ in range(100):
        level, frame = generator.integers(2, size=2)
        shape = np.array(levels[level].shape[:1:-1])
        x, y, z = start = generator.integers(shape)
        width, height, depth = size = generator.integers(shape - start) + 1
        np.testing.assert_array_equal(
            values(source.read(level, frame, region(*start, *size), None)),
            levels[level][frame, 1, z:z + depth, y:y + height, x:x + width].ravel())


def test_a_volume_reader_reads_it_whole(store):
    reader = Volumex.VolumeReader(file=Gio.File.new_for_path(store), channel=2, frame=1)
    reader.load()
    np.testing.assert_array_equal(values(reader.props.buffer), DATA[1, 2].ravel())
    assert (reader.props.frames, reader.props.channels) == (2, 3)


def test_series_have_thumbnails_and_readers(store):
    reader = Volumex.SeriesReader(path=store)
    reader.load()
    image, labels = reader.get_list()
    assert (image.props.size_x, image.props.frames, labels.props.image_id) == (12, 2, ".")
    assert image.compute_thumbnail(16, None).get_size_x() == 16
    alone = Volumex.StudyReader.new_for_series(labels)
    alone.load()
    assert alone.get_volume().props.source is None
    assert alone.get_volume().props.label_source.props.holds_labels


def test_a_folder_that_vanishes_is_not_empty(tmp_path):
    source = open_source(write_unread(tmp_path / "a"))
    shutil.rmtree(tmp_path / "a")
    with pytest.raises(GLib.Error, match="vanished"):
        source.read(0, 0, None, None)


def test_a_shard_that_is_rewritten_is_not_read_by_its_old_index(tmp_path):
    form = {"chunks": (64, 64, 64), "shards": (64, 64, 128), "codecs": []}
    data = noise((64, 64, 128), "uint16")
    source = open_source(write_unread(tmp_path / "a", data, **form))
    source.read(0, 0, region(64, 0, 0, 1, 1, 1), None)
    data[:, :, 64:] = 0
    write_unread(tmp_path / "a", data, **form)
    with pytest.raises(GLib.Error, match="changed"):
        source.read(0, 0, region(0, 0, 0, 1, 1, 1), None)


def test_cancelling_does_not_wait_for_the_server(tmp_path, monkeypatch):
    needs("http")
    write_unread(tmp_path / "cells.ome.zarr")
    monkeypatch.setenv("VOLUMEX_HTTP_TIMEOUT", "9999")
    cancellable = Gio.Cancellable()
    with serve(tmp_path) as server:
        source = open_source(server.url + "/cells.ome.zarr")
        server.interfere = lambda handler: cancellable.cancel() or server.closing.wait()
        with pytest.raises(GLib.Error) as raised:
            source.read(0, 0, None, cancellable)
    assert raised.value.matches(Gio.io_error_quark(), Gio.IOErrorEnum.CANCELLED)


def test_converting_tells_of_its_progress_and_can_be_cancelled(store, tmp_path):
    reader, fractions = Volumex.StudyReader(path=store), []
    reader.connect("progress", lambda reader, fraction: fractions.append(fraction))
    reader.convert(str(tmp_path / "b.zarr"), None)
    assert fractions == sorted(fractions) and len(fractions) > 5 and fractions[-1] == 1
    assert reader.get_volume().props.source is None and not reader.props.busy
    copy = open_source(tmp_path / "b.zarr", 2)
    np.testing.assert_array_equal(values(copy.read(0, 1, None, None)), DATA[1, 2].ravel())

    cancellable = Gio.Cancellable()
    reader.connect("progress", lambda reader, fraction: fraction > 0.3 and cancellable.cancel())
    with pytest.raises(GLib.Error, match="ancelled"):
        reader.convert(str(tmp_path / "c.zarr"), cancellable)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b.zarr", "cells.ome.zarr"]


LOADS_MODULES_MEANWHILE = """
import ctypes, os, sys, threading
import volumex
gmodule = ctypes.CDLL("libgmodule-2.0.so.0")
gmodule.g_module_open.restype = ctypes.c_void_p
def load_modules():
    while True:
        gmodule.g_module_close(ctypes.c_void_p(gmodule.g_module_open(b"libm.so.6", 3)))
threading.Thread(target=load_modules, daemon=True).start()
volumex.VolumeReader(path=sys.argv[1]).load()
os._exit(0)
"""


def test_loading_libsoup_does_not_deadlock_with_other_modules(store, tmp_path):
    """GTK loads modules for its icons while the viewer opens its first URL."""
    needs("http")
    with serve(tmp_path) as server:
        subprocess.run([sys.executable, "-c", LOADS_MODULES_MEANWHILE,
                        f"{server.url}/cells.ome.zarr"], check=True, timeout=120)
