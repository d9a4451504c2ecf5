"""Writes DICOM segmentations and structure sets, and reads the labels that the command saves."""
import gzip
import json
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import nibabel
import numpy as np
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset

from dicoms import geometry, item, text, write
from volumes import LPS, succeed

SEG, LABELMAP = "1.2.840.10008.5.1.4.1.1.66.4", "1.2.840.10008.5.1.4.1.1.66.7"


class Frame(NamedTuple):
    segment: int | None
    pixels: np.ndarray  # indexed [x, y]
    matrix: np.ndarray
    z: float


def frames_of(masks: dict[Any, np.ndarray], matrix: np.ndarray) -> list[Frame]:
    """The slices that are not empty, shuffled."""
    frames = [Frame(number, mask[..., z], matrix, z) for number, mask in masks.items()
              for z in range(mask.shape[2]) if mask[..., z].any()]
    return [frames[i] for i in np.random.default_rng(5).permutation(len(frames))]


def frame_groups(frame: Frame, measures: dict[str, float]) -> Dataset:
    tags = geometry(frame.matrix, frame.z)
    groups = item(
        PlanePositionSequence=[item(ImagePositionPatient=tags["ImagePositionPatient"])],
        PlaneOrientationSequence=[item(ImageOrientationPatient=tags["ImageOrientationPatient"])],
        PixelMeasuresSequence=[item(PixelSpacing=tags["PixelSpacing"], **measures)])
    if frame.segment is not None:
        groups.SegmentIdentificationSequence = [item(ReferencedSegmentNumber=frame.segment)]
    return groups


def segment(number: int, **tags: Any) -> Dataset:
    return item(**{"SegmentNumber": number, "SegmentLabel": f"part {number}", **tags})


def write_seg(path: Path, frames: list[Frame], measures: dict[str, float], kind: str = "BINARY",
              **tags: Any) -> Path:
    pixels = np.stack([frame.pixels for frame in frames], axis=-1)
    numbers = np.unique(pixels) if kind == "LABELMAP" else {frame.segment for frame in frames}
    own = {"SOPClassUID": LABELMAP if kind == "LABELMAP" else SEG, "Modality": "SEG",
           "SeriesInstanceUID": "1.2.4", "SegmentationType": kind,
           "SegmentSequence": [segment(int(number)) for number in sorted(numbers)],
           "PerFrameFunctionalGroupsSequence": [frame_groups(frame, measures) for frame in frames]}
    if kind == "BINARY":
        packed = np.packbits(pixels.ravel("F") != 0, bitorder="little").tobytes()
        own |= {"BitsAllocated": 1, "BitsStored": 1, "HighBit": 0,
                "PixelData": packed + bytes(len(packed) % 2)}
    return write(path, pixels.astype("uint16" if pixels.max() > 255 else "uint8"), **own | tags)


def contour(points: Sequence[Sequence[float]], matrix: np.ndarray, z: float,
            kind: str = "CLOSED_PLANAR") -> Dataset:
    """points are voxel coordinates in slice z."""
    lps = nibabel.affines.apply_affine(LPS @ matrix, [(x, y, z) for x, y in points])
    return item(ContourGeometricType=kind, NumberOfContourPoints=len(lps),
                ContourData=text(lps.round(3).ravel()))


def write_rtstruct(path: Path, regions: dict[int, list[Dataset]],
                   colors: dict[int, list[int]] | None = None, **tags: Any) -> Path:
    """The two sequences list the regions in opposite orders."""
    dataset = item(
        SOPClassUID=uid.RTStructureSetStorage, SOPInstanceUID=uid.generate_uid(),
        SeriesInstanceUID="1.2.5", Modality="RTSTRUCT",
        StructureSetROISequence=[item(ROINumber=n, ROIName=f"region {n}") for n in regions],
        ROIContourSequence=[
            item(ReferencedROINumber=n, ContourSequence=regions[n],
                 **({"ROIDisplayColor": colors[n]} if colors and n in colors else {}))
            for n in reversed(regions)])
    dataset.update(item(**tags))
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = uid.ImplicitVRLittleEndian
    dataset.is_little_endian = dataset.is_implicit_VR = True
    dataset.save_as(path, write_like_original=False)
    return path


def write_image(path: Path, shape: Sequence[int], matrix: np.ndarray) -> Path:
    """Each voxel has a value of its own."""
    data = np.arange(np.prod(shape), dtype="int32").reshape(shape)
    nibabel.save(nibabel.Nifti1Image(data, matrix), path)
    return path


class Labels(NamedTuple):
    masks: dict[int, np.ndarray]
    names: dict[int, str]
    colors: dict[int, list[float]]
    matrix: np.ndarray
    warnings: str


def read_nrrd(path: Path) -> tuple[np.ndarray, dict[str, str]]:
    """The layers come first, also where there is just one."""
    head, _, body = path.read_bytes().partition(b"\n\n")
    fields = dict(re.findall(r"^([^#:\n]+):[= ](.*)$", head.decode(), re.M))
    kind = {"unsigned char": "uint8", "short": "int16"}.get(fields["type"], fields["type"])
    data = np.frombuffer(gzip.decompress(body) if fields["encoding"] == "gzip" else body, kind)
    return data.reshape([-1, *map(int, fields["sizes"].split()[-3:])], order="F"), fields


def labels(*arguments: object) -> Labels:
    """What `convert` saves as a .seg.nrrd, read as 3D Slicer reads it."""
    with tempfile.TemporaryDirectory() as folder:
        result = Labels({}, {}, {}, np.eye(4),
                        succeed("convert", *arguments, folder + "/out.seg.nrrd").stderr)
        data, fields = read_nrrd(Path(folder, "out.seg.nrrd"))
    vectors = re.findall(r"\((.*?)\)", fields.get("space directions", "")
                         + fields.get("space origin", ""))
    if vectors:
        result.matrix[:3] = LPS[:3, :3] @ np.array([v.split(",") for v in vectors], float).T
    for key in (key[:-4] for key in fields if re.fullmatch(r"Segment\d+_Name", key)):
        number = int(fields[key + "LabelValue"])
        result.masks[number] = data[int(fields[key + "Layer"])] == number
        result.names[number] = fields[key + "Name"]
        result.colors[number] = [float(level) for level in fields[key + "Color"].split()]
    return result


def check_masks(found: Labels, masks: dict[int, np.ndarray],
                matrix: np.ndarray | None = None) -> None:
    assert {number for number, mask in found.masks.items() if mask.any()} == set(masks)
    for number, mask in masks.items():
        np.testing.assert_array_equal(found.masks[number], mask != 0)
    if matrix is not None:
        np.testing.assert_allclose(found.matrix, matrix, atol=1e-3)


def measure(*arguments: object) -> dict[int, dict[str, Any]]:
    rows = json.loads(succeed("measure", "--json", *arguments).stdout)["labels"]
    return {row["id"]: row for row in rows}
