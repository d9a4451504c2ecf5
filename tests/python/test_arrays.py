"""Arrays that are not in memory, as sources: Dask on a cluster, zarr, h5py and memmaps."""
import itertools
import os
import subprocess
import sys
import threading

import numpy as np
import pytest
import volumex
from gi.repository import GLib

from_array = volumex.VolumeSource.from_array
DATA = np.random.default_rng(3).integers(0, 4096, (70, 90, 130)).astype("uint16")


class Ramp:
    """x + 2y + 3z at any size, which notes what is asked of it."""

    dtype, chunks = np.dtype("float32"), (64, 64, 64)

    def __init__(self, side, factor=1):
        self.shape, self.factor, self.asked, self.threads = (side // factor,) * 3, factor, [], set()

    def __getitem__(self, key):
        self.asked.append(key)
        self.threads.add(threading.get_ident())
        z, y, x = (self.factor * (axis + 0.5) - 0.5 for axis in np.ogrid[key])
        return x + 2 * y + 3 * z


def read(source, level=0, frame=0):
    return source.read(level, frame, None, None).to_numpy()


def axial_slice(source, position, side, **window):
    """The grey levels of a slice at one pixel a mm, indexed [y, x] as the voxels are."""
    scene = volumex.Scene()
    scene.add_volume(volumex.Volume(source=source, colormap="gray", **window))
    scene.get_cursor().set_position(*position)
    renderer = volumex.SliceRenderer(scene=scene, view_height=side, convention="neurological")
    return np.asarray(renderer.render(side, side))[::-1, :, 0].astype(float)


def as_memmap(folder):
    np.save(folder / "a.npy", DATA.astype(">u2"))
    return np.load(folder / "a.npy", mmap_mode="r")


def as_hdf5(folder):
    import h5py
    return h5py.File(folder / "a.h5", "w").create_dataset("a", data=DATA, chunks=(32, 40, 50))


def as_zarr(folder):
    import zarr
    return zarr.array(DATA, chunks=(32, 40, 50), store=str(folder / "a.zarr"))


def as_dask(folder):
    import dask.array
    return dask.array.from_array(DATA, chunks=(32, 40, 50))


@pytest.mark.parametrize("make", [as_memmap, as_hdf5, as_zarr, as_dask])
def test_each_kind_of_array_gives_its_voxels(make, tmp_path):
    source = from_array(make(tmp_path), spacing=(1, 2, 3))
    assert np.array_equal(read(source), DATA)
    assert list(source.get_chunk_size(0)) == ([64] * 3 if make is as_memmap else [50, 40, 32])
    assert source.read(0, 0, None, None).get_spacing() == (1, 2, 3)


@pytest.mark.parametrize("dtype", ["bool", "int8", "int64", "uint64", "float16", "float64"])
def test_other_types(dtype):
    values = (DATA[:4, :5, :6] % 100).astype(dtype)
    assert np.array_equal(read(from_array(values)), values)


def test_time_and_channels_on_any_axes():
    values = DATA[:6, :8, :20].reshape(6, 2, 4, 4, 5)  # z c y t x
    source = from_array(values, time_axis=-2, channel_axis=1, channel=1)
    assert source.get_frames() == 4
    assert np.array_equal(read(source, frame=3), values[:, 1, :, 3])


def test_levels_are_centred_on_the_voxels_that_they_replace():
    shapes = [(9, 101, 90), (9, 51, 30), (4, 25, 10)]
    source = from_array([np.zeros(shape) for shape in shapes], spacing=(1, 0.5, 2))
    assert np.reshape(source.get_level_matrix(2), (4, 4))[:3].tolist() == [
        [9, 0, 0, 4], [0, 2, 0, 0.75], [0, 0, 4, 1]]


def test_only_what_is_in_view_is_read_and_never_on_the_main_thread():
    levels = [Ramp(16384, 4 ** level) for level in range(5)]
    x, y, z = 9000.5, 700.5, 12000
    grey = axial_slice(from_array(levels), (x, y, z), 80, window=255,
                       level=x + 2 * y + 3 * z)
    rows, columns = np.mgrid[:80, :80] - 39.5
    assert np.abs(grey - (127.5 + columns + 2 * rows)).max() <= 1
    assert 0 < len(levels[0].asked) <= 27
    assert threading.get_ident() not in set().union(*(level.threads for level in levels))


class Faulty(Ramp):
    def __init__(self, fault):
        super().__init__(64)
        self.fault = fault

    def __getitem__(self, key):
        return self.fault()


@pytest.mark.parametrize("fault, message", [
    (lambda: 1 / 0, "ZeroDivisionError"),
    (lambda: np.zeros((2, 2)), r"came back as \(2, 2\)"),
    (lambda: np.full((64, 64, 64), 1e300), "overflow"),
    (lambda: threading.Event().wait(30), "no answer in 2 seconds"),
])
def test_a_failing_array_fails_the_picture(fault, message):
    with pytest.raises(GLib.Error, match=message):
        axial_slice(from_array(Faulty(fault), timeout=2), (0, 0, 0), 8)


@pytest.mark.parametrize("array, options, message", [
    ("head.nii", {}, "needs a shape"),
    (DATA[0], {}, r"indexed \[z, y, x\]"),
    (DATA.astype(complex), {}, "integers or real numbers"),
    ([DATA[::2], DATA], {}, "coarser"),
    ([DATA, DATA[::2].astype("uint8")], {}, "level 1 holds uint8"),
    (DATA[None], {"channel_axis": 0, "channel": 1}, "no channel 1"),
    (DATA, {"spacing": (1, 2)}, "spacing is x, y, z"),
])
def test_mistakes_are_named(array, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        from_array(array, **options)


def test_show_takes_levels_with_channels_and_labels():
    import dask.array
    fine = dask.array.from_array(np.stack([DATA, DATA // 2]), chunks=(1, 32, 64, 64))
    shown = volumex.show([fine, fine[:, ::2, ::2, ::2]], labels=fine[0] // 2048, channel_axis=0,
                         spacing=2, memory_budget=90, display=False, size=(64, 64))
    first, second = shown.scene.list_volumes()
    assert np.array_equal(read(second.props.source, level=1), DATA[::2, ::2, ::2] // 2)
    assert np.array_equal(read(first.props.label_source), DATA // 2048)
    assert first.props.label_source.get_level_matrix(0) == first.props.source.get_level_matrix(0)
    assert second.props.source.props.memory_budget == 30
    assert np.asarray(shown)[..., :3].std() > 10


def test_a_script_may_end_while_it_reads():
    script = """if True:
        import time, numpy, volumex
        class Slow:
            shape, dtype = (256, 256, 256), numpy.dtype("uint8")
            def __getitem__(self, key):
                time.sleep(0.01)
                return numpy.ones((64, 64, 64), "uint8")
        volumex.VolumeSource.from_array(Slow()).read_async(0, 0, None, None, None)
        time.sleep(0.03)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=100)
    assert (done.returncode, done.stderr) == (0, b"")


def test_an_array_on_a_cluster(tmp_path):
    import dask.array
    from distributed import Client, LocalCluster

    def level(factor):
        def compute(block_info=None):
            place = block_info[None]
            (tmp_path / f"{factor} {place['chunk-location']} {os.getpid()}").touch()
            key = tuple(slice(*ends) for ends in place["array-location"])
            z, y, x = (factor * (axis + 0.5) - 0.5 for axis in np.ogrid[key])
            return (x + 2 * y + 3 * z).astype("float32")
        return dask.array.map_blocks(compute, chunks=((64,) * (16 // factor),) * 3,
                                     meta=np.zeros((0, 0, 0), "float32"))

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                      local_directory=str(tmp_path / "work")) as cluster, Client(cluster):
        source = from_array([level(1), level(4), level(16)], timeout=60)
        grey = axial_slice(source, (512.5, 300.5, 100), 40, window=255, level=1413.5)
    rows, columns = np.mgrid[:40, :40] - 19.5
    assert np.abs(grey - (127.5 + columns + 2 * rows)).max() <= 1
    finest = [path.name for path in tmp_path.glob("1 *")]
    assert 0 < len(finest) <= 27
    assert str(os.getpid()) not in {name.split()[-1] for name in finest}


@pytest.mark.parametrize("in_part", [False, True])
@pytest.mark.parametrize("name, source_name", [("buffer", "source"), ("labels", "label-source")])
def test_an_edited_overview_takes_the_place_of_its_source(tmp_path, name, source_name, in_part):
    data = np.arange(4 * 5 * 6, dtype="uint8").reshape(4, 5, 6)
    source = volumex.VolumeSource.from_array(data, holds_labels=name == "labels")
    source.load(None)
    scene, (volume, other) = volumex.Scene(), (volumex.Volume(), volumex.Volume())
    for each in (volume, other):
        each.set_property(source_name, source)
    scene.add_volume(volume)
    history = scene.get_history()
    history.props.record_all = True
    buffer, edited = volume.get_property(name), data.copy()
    edited[:2] = 200
    buffer.props.units = "HU"
    assert volume.get_property(source_name) is source
    if in_part:
        buffer.edit(volumex.Buffer.from_numpy(edited[:2]), 0, 0, 0)
    else:
        buffer.set_numpy(edited)
    assert volume.get_property(source_name) is None
    assert np.array_equal(other.get_property(name), data)

    volumex.SceneFile(scene=scene).save(tmp_path / "a.vlxscene")
    file = volumex.SceneFile(path=tmp_path / "a.vlxscene")
    file.load()
    assert np.array_equal(file.get_scene().list_volumes()[0].get_property(name), edited)
    history.undo()
    assert np.array_equal(volume.get_property(name), data)
    history.redo()
    assert np.array_equal(volume.get_property(name), edited)


def test_undo_goes_between_sources_and_what_is_in_memory():
    data = np.ones((2, 3, 4, 5), "uint8")
    values = [from_array(data[0]), from_array(2 * data, time_axis=0)]
    labels = from_array(3 * data[0], holds_labels=True)
    for source in (*values, labels):
        source.load(None)
    choices = [("source", values[0]), ("source", values[1]), ("buffer", None),
               ("buffer", volumex.Buffer.from_numpy(4 * data[0])),
               ("sequence", volumex.Sequence.from_numpy(5 * data))]
    label_choices = [("label-source", labels), ("labels", None),
                     ("labels", volumex.Buffer.from_numpy(6 * data[0]))]

    def describe(props):
        return [props.source, props.label_source, props.sequence is None,
                *(each and each.to_numpy().max() for each in (props.buffer, props.labels))]

    for first, second in [*itertools.permutations(choices, 2),
                          *itertools.permutations(label_choices, 2)]:
        scene, volume = volumex.Scene(), volumex.Volume()
        scene.add_volume(volume)
        volume.set_property(*first)
        history, before = scene.get_history(), describe(volume.props)
        history.props.record_all = True
        volume.set_property(*second)
        after = describe(volume.props)
        history.undo()
        assert describe(volume.props) == before, (first, second)
        history.redo()
        assert describe(volume.props) == after, (first, second)
