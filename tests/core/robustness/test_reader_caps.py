"""A sound file for which there is too little memory fails to open with an error, and no abort.

As in test-memory-cap.c, each is read with ever more room, so that each big allocation gets to fail.
The files are made here because their writers are Python's.
"""
import json
import resource
import struct
import zipfile
from collections.abc import Callable
from pathlib import Path

import gi
import nibabel
import numpy as np
import pytest
import tifffile

import dicoms
import mincs
import segments
from volumes import needs
from zarrs import write_image

gi.require_version("Volumex", "1.0")
from gi.repository import GLib, Volumex  # noqa: E402

MIB = 1 << 20
LEAST_ROOM = 12 * MIB
# A big allocation leaves 32 MiB for the small ones, so only a larger one is seen to be unchecked.
SHAPE = (512, 512, 144)
ZEROS = np.zeros(SHAPE, "uint8")


def run_with_ever_more_room(work: Callable[[], object]) -> None:
    usual = resource.getrlimit(resource.RLIMIT_AS)
    room = LEAST_ROOM
    while True:
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + room, usual[1]))
        try:
            work()
            break
        except GLib.Error as error:
            assert error.matches(Volumex.error_quark(), Volumex.Error.TOO_LARGE), error
            assert "memory" in error.message
        finally:
            resource.setrlimit(resource.RLIMIT_AS, usual)
        room += room // 2
        assert room < 2048 * MIB
    assert room > LEAST_ROOM


@pytest.fixture(scope="module", autouse=True)
def start_threads() -> None:
    Volumex.phantom_make_head(8.0, None)


def write_sparse(path: Path, start: bytes, zeros: int, end: bytes = b"") -> Path:
    with path.open("wb") as file:
        file.write(start)
        file.truncate(len(start) + zeros)
        file.seek(0, 2)
        file.write(end)
    return path


def nifti(folder: Path, *shape: int) -> Path:
    header = nibabel.Nifti1Header()
    header.set_data_dtype("uint8")
    header.set_data_shape(shape or SHAPE)
    header.set_sform(dicoms.AXIAL, 1)
    header["vox_offset"] = 352
    return write_sparse(folder / "a.nii", header.binaryblock + bytes(4),
                        int(np.prod(shape or SHAPE)))


def nifti_frames(folder: Path) -> Path:
    return nifti(folder, *SHAPE, 2)


def nrrd(folder: Path) -> Path:
    """A segmentation in two layers."""
    fields = "".join(f"Segment{n}_Name:=a\nSegment{n}_LabelValue:=1\nSegment{n}_Layer:={n}\n"
                     for n in range(2))
    return write_sparse(folder / "a.seg.nrrd", (
        "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 %d %d %d\nencoding: raw\n"
        "kinds: list domain domain domain\n%s\n\1\1" % (*SHAPE, fields)).encode(), 2 * ZEROS.size)


def metaimage(folder: Path) -> Path:
    """Two channels, which become two volumes."""
    return write_sparse(folder / "a.mha", (
        "ObjectType = Image\nNDims = 3\nDimSize = %d %d %d\nElementType = MET_UCHAR\n"
        "ElementNumberOfChannels = 2\nElementDataFile = LOCAL\n" % SHAPE).encode(), 2 * ZEROS.size)


def mgh(folder: Path) -> Path:
    return write_sparse(folder / "a.mgh", struct.pack(">7i256x", 1, *SHAPE, 1, 0, 0), ZEROS.size)


def mrc(folder: Path) -> Path:
    """With its axes in another order, and of halves, which become floats."""
    header = bytearray(1024)
    struct.pack_into("<10i6f3i", header, 0, 512, 512, 40, 12, 0, 0, 0, 1, 1, 1, 1, 1, 1, 90, 90, 90,
                     3, 1, 2)
    header[208:212] = b"MAP "
    return write_sparse(folder / "a.mrc", bytes(header), 2 * 512 * 512 * 40)


def vti(folder: Path) -> Path:
    extent = "0 %d 0 %d 0 %d" % tuple(side - 1 for side in SHAPE)
    start = (f'<VTKFile type="ImageData"><ImageData WholeExtent="{extent}">'
             f'<Piece Extent="{extent}"><PointData><DataArray type="UInt8" format="appended" '
             'offset="0"/></PointData></Piece></ImageData><AppendedData encoding="raw">_')
    return write_sparse(folder / "a.vti", start.encode() + struct.pack("<I", ZEROS.size),
                        ZEROS.size, b"</AppendedData></VTKFile>")


def minc_image() -> dict:
    """Each slice has a range of its own, so the voxels become floats."""
    return mincs.image(("zspace", "yspace", "xspace"), np.zeros((40, 512, 512), "uint8"),
                       np.zeros(40), np.arange(1.0, 41), ("zspace",))


def minc1(folder: Path) -> Path:
    return mincs.write_minc1(folder / "a.mnc", minc_image())


def minc2(folder: Path) -> Path:
    return mincs.write_minc2(folder / "a.mnc", minc_image())


def tiff(folder: Path) -> Path:
    needs("tiff")
    tifffile.imwrite(folder / "a.ome.tif", shape=(2, *SHAPE[::-1]), dtype="uint8",
                     metadata={"axes": "CZYX"})
    return folder / "a.ome.tif"


def dicom(folder: Path) -> Path:
    """An RTDOSE, whose integers become Gy."""
    needs("dicom")
    return dicoms.write(
        folder / "dose", np.zeros((1024, 1024, 9), "uint32"), Modality="RTDOSE",
        SOPClassUID="1.2.840.10008.5.1.4.1.1.481.2", DoseUnits="GY", DoseGridScaling="0.001",
        GridFrameOffsetVector=list(range(9)), **dicoms.geometry(dicoms.AXIAL, 0))


def archive(folder: Path) -> Path:
    needs("archive")
    with zipfile.ZipFile(folder / "a.zip", "w") as packed:
        packed.write(mgh(folder), "a.mgh")
    return folder / "a.zip"


@pytest.mark.parametrize("write", [nifti, nifti_frames, nrrd, metaimage, mgh, mrc, vti, minc1,
                                   minc2, tiff, dicom, archive])
def test_study(write: Callable[[Path], Path], tmp_path: Path) -> None:
    path = str(write(tmp_path))
    run_with_ever_more_room(lambda: Volumex.StudyReader(path=path).load())


def seg(folder: Path) -> Path:
    """Two segments that overlap."""
    mask = np.ones((8, 8, 2), bool)
    return segments.write_seg(folder / "seg", segments.frames_of({1: mask, 2: mask}, dicoms.AXIAL),
                              {"SliceThickness": 3})


def rtstruct(folder: Path) -> Path:
    square = [segments.contour([(1, 1), (9, 1), (9, 9), (1, 9)], dicoms.AXIAL, z) for z in (1, 2)]
    return segments.write_rtstruct(folder / "rtstruct", {1: square, 2: square})


@pytest.mark.parametrize("write", [seg, rtstruct])
def test_labels_on_a_large_image(write: Callable[[Path], Path], tmp_path: Path) -> None:
    needs("dicom")
    image = Volumex.VolumeReader(path=str(nifti(tmp_path)))
    image.load()
    path = str(write(tmp_path))
    run_with_ever_more_room(
        lambda: Volumex.StudyReader(path=path, reference=image.get_buffer()).load())


def test_store(tmp_path: Path) -> None:
    """In one chunk, which is needed whole."""
    path = str(write_image(tmp_path / "a.ome.zarr", ZEROS.T, chunks=SHAPE[::-1]))
    run_with_ever_more_room(lambda: Volumex.VolumeReader(path=path).load())


def test_markups(tmp_path: Path) -> None:
    path = tmp_path / "a.mrk.json"
    points = [{"position": [n, 0, 0]} for n in range(1000)]
    path.write_text(json.dumps({"markups": [{"type": "Curve", "controlPoints": points}] * 60}))
    run_with_ever_more_room(lambda: Volumex.Scene().load_markups(str(path)))


def test_text_of_a_scene(tmp_path: Path) -> None:
    path = tmp_path / "a.vlxscene"
    path.write_text(json.dumps({"format": "volumex-scene", "version": 1,
                                "attached": {"notes": {"numbers": [0.5] * 400000}}}))
    run_with_ever_more_room(lambda: Volumex.SceneFile(path=str(path)).load())


def test_text_of_a_store(tmp_path: Path) -> None:
    path = str(write_image(tmp_path / "a.ome.zarr", ZEROS[:2, :2, :2], ome={"notes": [0] * 400000}))
    run_with_ever_more_room(lambda: Volumex.StudyReader(path=path).load())
