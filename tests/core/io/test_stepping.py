"""Stepping through frames costs one decode in all. The kernel counts the bytes that are read."""
import bz2
import gzip
import os
import re
import zlib
from contextlib import suppress
from pathlib import Path
from time import sleep

import gi
import nibabel
import numpy as np
import pytest
import tifffile

from dicoms import ENHANCED_CT, geometry, item, write, write_series
from mincs import image, write_minc1, write_minc2
from test_dicom import compress
from volumes import OBLIQUE, needs, noise, write_metaimage, write_nrrd

gi.require_version("Volumex", "1.0")
from gi.repository import Gio, GLib, Volumex  # noqa: E402

FRAMES = 24
DATA = noise((128, 96, 6, FRAMES))


def bytes_read():
    """By this process and its helpers. The kernel moves a helper's count to its parent when that
    reaps it, which GLib does on a thread of its own, so a count during that move is taken again."""
    for _ in range(1000):
        with suppress(OSError):
            helpers = [Path("/proc", pid) for file in Path("/proc/self/task").glob("*/children")
                       for pid in file.read_text().split()]
            total = sum(int(re.search(r"rchar: (\d+)", (process / "io").read_text())[1])
                        for process in [Path("/proc/self"), *helpers])
            if all((helper / "cmdline").read_bytes() for helper in helpers):  # none has ended
                return total
        sleep(0.01)
    pytest.fail("the kernel's counts cannot be read")


def nifti(name):
    def save(folder, data):
        nibabel.save(nibabel.Nifti1Image(data, OBLIQUE), folder / name)
        return folder / name
    return save


def nrrd(encoding, time_first=False):
    def save(folder, data):
        data, kinds = (np.moveaxis(data, 3, 0), "time domain domain domain") if time_first else (
            data, "domain domain domain time")
        pack = {"gzip": gzip.compress, "bzip2": bz2.compress, "raw": bytes,
                "hex": lambda raw: raw.hex().encode(),
                "text": lambda raw: " ".join(map(str, data.ravel("F"))).encode()}[encoding]
        return write_nrrd(folder / "a.nrrd", data, f"kinds: {kinds}\n", pack(data.tobytes("F")),
                          encoding)
    return save


def metaimage(folder, data):
    (folder / "a.zraw").write_bytes(zlib.compress(data.tobytes("F")))
    return write_metaimage(folder / "a.mhd", data, "CompressedData = True\n", b"", "a.zraw")


def tiff(folder, data):
    tifffile.imwrite(folder / "a.tif", data.T, imagej=True, compression="zlib",
                     metadata={"axes": "TZYX"})
    return folder / "a.tif"


def mgz(folder, data):
    nibabel.MGHImage(data, OBLIQUE).to_filename(folder / "a.mgz")
    return folder / "a.mgz"


def minc(writer):
    """Each frame has a range of its own."""
    def save(folder, data):
        shifts = np.arange(data.shape[3], dtype="int32")
        stored, low = (data - shifts).T, shifts - 1e5
        return writer(folder / "a.mnc", image(("time", "zspace", "yspace", "xspace"), stored, low,
                                              low + 2e5, ("time",), valid_range=(-1e5, 1e5)))
    return save


def gzipped(inner):
    def save(folder, data):
        path = inner(folder, data)
        (folder / "packed.gz").write_bytes(gzip.compress(path.read_bytes(), 1))
        path.unlink()
        return folder / "packed.gz"
    return save


def dicom(folder, data):
    for time in range(data.shape[3]):
        write_series(folder, data[..., time], OBLIQUE, prefix=f"{time}-",
                     TemporalPositionIdentifier=time + 1)
    return folder


def enhanced_dicom(folder, data):
    places = [(z, t) for t in range(data.shape[3]) for z in range(data.shape[2])]
    groups = [item(PlanePositionSequence=[item(**geometry(OBLIQUE, z))],
                   FrameContentSequence=[item(TemporalPositionIndex=t + 1)]) for z, t in places]
    path = write(folder / "a.dcm", data.reshape(*data.shape[:2], -1, order="F"),
                 SOPClassUID=ENHANCED_CT, PerFrameFunctionalGroupsSequence=groups)
    return path


def compressed_dicom(folder, data):
    compress(path := enhanced_dicom(folder, data), "rle")
    return path


WRITERS = {
    "nifti": nifti("a.nii"), "nifti gzip": nifti("a.nii.gz"), "nifti bzip2": nifti("a.nii.bz2"),
    "pair gzip": nifti("a.img.gz"), "nrrd gzip": nrrd("gzip"), "nrrd bzip2": nrrd("bzip2"),
    "nrrd text": nrrd("text"), "nrrd hex": nrrd("hex"), "nrrd interleaved": nrrd("raw", True),
    "nrrd interleaved gzip": nrrd("gzip", True), "nrrd in gzip": gzipped(nrrd("raw")),
    "metaimage": metaimage, "tiff": tiff, "tiff in gzip": gzipped(tiff), "dicom": dicom,
    "dicom compressed": compressed_dicom, "dicom in gzip": gzipped(enhanced_dicom),
    "mgz": mgz, "minc1 in gzip": gzipped(minc(write_minc1)), "minc2": minc(write_minc2),
}


def write_as(kind, folder, data=DATA):
    for feature in {"dicom", "tiff", "bzip2"} & set(kind.split()):
        needs(feature)
    return WRITERS[kind](folder, data)


def step(reader, frame):
    reader.props.frame = frame
    reader.load()
    return reader.props.buffer.to_numpy().T


def cost(action):
    before = bytes_read()
    action()
    return bytes_read() - before


@pytest.mark.parametrize("kind", WRITERS)
def test_all_frames_cost_about_what_the_file_holds(tmp_path, kind):
    path = write_as(kind, tmp_path)
    last = cost(lambda: step(Volumex.VolumeReader(path=path), FRAMES - 1))
    size = sum(file.stat().st_size for file in tmp_path.iterdir())
    reader, study = Volumex.VolumeReader(path=path), Volumex.StudyReader(path=path)

    def step_through():
        for frame in range(FRAMES):
            assert np.array_equal(step(reader, frame), DATA[..., frame])

    def open_and_play():
        study.load()
        sequence = study.props.volume.props.sequence
        assert np.array_equal(sequence.to_numpy().T, DATA)
        assert study.props.volume.get_value_range()[1:] == (DATA.min(), DATA.max())

    # A file that can seek is opened for each frame, and is read in blocks of 64 KiB.
    slack = 0 if re.search("zip|text|hex|inter", kind) else 1.5 * size + last
    bound = 1.1 * max(last, size) + slack
    assert cost(step_through) < bound
    assert cost(open_and_play) < bound
    for frame in np.random.default_rng(2).integers(0, FRAMES, 5):
        assert np.array_equal(step(reader, frame), DATA[..., frame])


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_that_changed_is_read_anew(tmp_path, kind):
    data = DATA[:8, :8, :2, :4]
    reader = Volumex.VolumeReader(path=write_as(kind, tmp_path, data))
    step(reader, 0)
    step(reader, 1)
    dates = {file: file.stat() for file in tmp_path.iterdir()}
    write_as(kind, tmp_path, data[::-1])
    for file, date in dates.items():
        os.utime(file, ns=(date.st_atime_ns, date.st_mtime_ns))
    assert np.array_equal(step(reader, 2), data[::-1, :, :, 2])
    write_as(kind, tmp_path, DATA[:8, :8, :2, :6])
    assert np.array_equal(step(reader, 5), DATA[:8, :8, :2, 5]) and reader.props.frames == 6


@pytest.mark.parametrize("kind", ["nifti gzip", "nrrd interleaved gzip", "tiff", "dicom in gzip"])
def test_a_stream(tmp_path, kind):
    stream = Gio.File.new_for_path(str(write_as(kind, tmp_path))).read()
    reader = Volumex.VolumeReader(stream=stream)
    for frame in (0, 1, 2, 9, 3, 4):
        assert np.array_equal(step(reader, frame), DATA[..., frame])
    stream.seek(100, GLib.SeekType.SET)
    assert np.array_equal(step(reader, 5), DATA[..., 5])


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """More than the 32 MiB that a reader keeps in memory: two channels of 40 frames."""
    data = np.zeros((256, 256, 8, 40, 2), "uint16")
    data[:, :32, 0] = noise((256, 32, 40, 2), "uint16")
    return nifti("a.nii.gz")(tmp_path_factory.mktemp("large"), data), data


def test_a_large_file(large):
    path, data = large
    reader = Volumex.VolumeReader(path=path, channel=1)
    before = bytes_read()
    for frame in range(40):
        assert np.array_equal(step(reader, frame)[..., 0], data[:, :, 0, frame, 1])
    assert bytes_read() - before < 1.1 * path.stat().st_size


def test_channels_that_outgrow_their_cache_play_with_a_decoder_each(large):
    path, data = large
    reader = Volumex.StudyReader(path=path)
    assert cost(reader.load) < 1.1 * path.stat().st_size
    sequences = [volume.props.sequence for volume in reader.list_volumes()]
    for sequence in sequences:
        sequence.props.memory_budget = 10
    before = bytes_read()
    for frame in range(40):
        for channel, sequence in enumerate(sequences):
            sequence.load_frame(frame)
            found = sequence.props.buffer.to_numpy()[0].T
            assert np.array_equal(found, data[:, :, 0, frame, channel])
    # The second channel's decoder has to pass through the first.
    assert bytes_read() - before < 2.1 * path.stat().st_size


def test_a_cancelled_step_keeps_its_place(large):
    path, data = large
    reader = Volumex.VolumeReader(path=path, channel=0)
    before = bytes_read()
    step(reader, 0)
    for frame in range(1, 39, 2):
        cancellable = Gio.Cancellable()
        handler = reader.connect("progress", lambda *_: cancellable.cancel())
        reader.props.frame = frame
        with pytest.raises(GLib.Error):
            reader.load(cancellable)
        reader.disconnect(handler)
        assert np.array_equal(step(reader, frame + 1)[..., 0], data[:, :, 0, frame + 1, 0])
    assert bytes_read() - before < path.stat().st_size


def test_a_recording_that_was_cut_short_keeps_its_first_frames(large, tmp_path):
    path = write_as("nifti gzip", tmp_path, large[1].reshape(256, 256, 8, 80, order="F"))
    os.truncate(path, path.stat().st_size * 9 // 10)
    reader = Volumex.StudyReader(path=path)
    reader.load()
    assert 40 < reader.props.volume.props.sequence.props.frames == reader.props.frames < 80
    assert "were left out" in reader.get_warnings()[0]
