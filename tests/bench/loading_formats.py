"""Files of each format for loading.py, and the peers that read them."""
import importlib.util
import zipfile
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import h5py
import nibabel
import numpy as np
import PIL.Image
import PIL.ImageDraw
import pydicom
from nibabel.externals.netcdf import netcdf_file

SIDE, SLICES, SEGMENTS = 512, 300, 10
PIXEL = 0.7  # mm


class Case(NamedTuple):
    name: str
    path: Path
    peer: Callable[[Path], np.ndarray]
    options: tuple[str, ...] = ()


def item(**fields: object) -> pydicom.Dataset:
    dataset = pydicom.Dataset()
    dataset.update(fields)
    return dataset


def dicom(sop_class: str, modality: str, series: str, **fields: object) -> pydicom.Dataset:
    dataset = item(SOPClassUID=sop_class, SOPInstanceUID=series + ".1", Modality=modality,
                   SeriesInstanceUID=series, FrameOfReferenceUID="1.2.9", **fields)
    dataset.file_meta = pydicom.dataset.FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = pydicom.uid.ExplicitVRLittleEndian
    dataset.is_little_endian, dataset.is_implicit_VR = True, False
    return dataset


def pixels(bits: int, stored: int) -> dict[str, object]:
    return {"Rows": SIDE, "Columns": SIDE, "SamplesPerPixel": 1, "BitsAllocated": bits,
            "BitsStored": stored, "HighBit": stored - 1, "PixelRepresentation": 0,
            "PhotometricInterpretation": "MONOCHROME2"}


def write_series(folder: Path) -> Path:
    """A CT, with about as many tags as a scanner writes."""
    dataset = dicom(pydicom.uid.CTImageStorage, "CT", "1.2.3", PixelSpacing=[PIXEL, PIXEL],
                    ImageOrientationPatient=[1, 0, 0, 0, 1, 0], RescaleSlope=1,
                    RescaleIntercept=-1024, **pixels(16, 12))
    private = dataset.private_block(0x0019, "BENCHMARK", create=True)
    for number in range(100):
        private.add_new(number, "DS", number)
    generator = np.random.default_rng(1)
    folder.mkdir()
    for z in range(SLICES):
        dataset.SOPInstanceUID = f"1.2.3.{z}"
        dataset.ImagePositionPatient = [0, 0, z]
        dataset.PixelData = generator.integers(0, 4096, (SIDE, SIDE), "uint16").tobytes()
        dataset.save_as(folder / f"{z}.dcm", write_like_original=False)
    return folder


def stack(slices: Iterator[pydicom.Dataset]) -> np.ndarray:
    ordered = sorted(slices, key=lambda dataset: float(dataset.ImagePositionPatient[2]))
    return np.stack([dataset.pixel_array for dataset in ordered])


def read_series(folder: Path) -> np.ndarray:
    return stack(pydicom.dcmread(path) for path in folder.iterdir())


def write_zip(path: Path, folder: Path) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for member in folder.iterdir():
            archive.write(member, "ct/" + member.name)
    return path


def read_zip(path: Path) -> np.ndarray:
    with zipfile.ZipFile(path) as archive:
        return stack(pydicom.dcmread(archive.open(name)) for name in archive.namelist())


def outlines(number: int) -> Iterator[tuple[int, np.ndarray]]:
    """A ball's circles of 200 points, in pixels, on each of its 80 slices."""
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    for step in range(80):
        radius = 45 * np.sqrt(1 - (step / 40 - 0.99) ** 2)
        center = 60 + 97 * np.array([number % 5, number // 5])
        yield 24 * number + step, center + radius * np.stack([np.cos(angles), np.sin(angles)], 1)


def fill(points: np.ndarray) -> np.ndarray:
    picture = PIL.Image.new("1", (SIDE, SIDE))
    PIL.ImageDraw.Draw(picture).polygon(points.ravel().tolist(), fill=1)
    return np.asarray(picture)


def write_segmentation(path: Path) -> Path:
    frames = [(number + 1, z, points) for number in range(SEGMENTS)
              for z, points in outlines(number)]
    shared = item(
        PlaneOrientationSequence=[item(ImageOrientationPatient=[1, 0, 0, 0, 1, 0])],
        PixelMeasuresSequence=[item(PixelSpacing=[PIXEL, PIXEL], SpacingBetweenSlices=1)])
    dicom(pydicom.uid.SegmentationStorage, "SEG", "1.2.4", SegmentationType="BINARY",
          NumberOfFrames=len(frames), SharedFunctionalGroupsSequence=[shared], **pixels(1, 1),
          SegmentSequence=[item(SegmentNumber=n + 1, SegmentLabel=f"Ball {n}")
                           for n in range(SEGMENTS)],
          PerFrameFunctionalGroupsSequence=[
              item(PlanePositionSequence=[item(ImagePositionPatient=[0, 0, z])],
                   SegmentIdentificationSequence=[item(ReferencedSegmentNumber=number)])
              for number, z, _ in frames],
          PixelData=b"".join(np.packbits(fill(points), bitorder="little").tobytes()
                             for _, _, points in frames)).save_as(path, write_like_original=False)
    return path


def read_segmentation(path: Path) -> np.ndarray:
    dataset = pydicom.dcmread(path)
    labels = np.zeros((SLICES, SIDE, SIDE), "uint8")
    for groups, mask in zip(dataset.PerFrameFunctionalGroupsSequence, dataset.pixel_array):
        z = round(groups.PlanePositionSequence[0].ImagePositionPatient[2])
        labels[z][mask.view(bool)] = groups.SegmentIdentificationSequence[0].ReferencedSegmentNumber
    return labels


def write_structures(path: Path) -> Path:
    def contour(z: int, points: np.ndarray) -> pydicom.Dataset:
        data = np.column_stack([points * PIXEL, np.full(len(points), z)]).round(2)
        return item(ContourGeometricType="CLOSED_PLANAR", NumberOfContourPoints=len(points),
                    ContourData=data.ravel().tolist())

    dicom(pydicom.uid.RTStructureSetStorage, "RTSTRUCT", "1.2.5",
          StructureSetROISequence=[item(ROINumber=n + 1, ROIName=f"Ball {n}")
                                   for n in range(SEGMENTS)],
          ROIContourSequence=[item(ReferencedROINumber=n + 1,
                                   ContourSequence=[contour(*each) for each in outlines(n)])
                              for n in range(SEGMENTS)]).save_as(path, write_like_original=False)
    return path


def read_structures(path: Path) -> np.ndarray:
    labels = np.zeros((SLICES, SIDE, SIDE), "uint8")
    for structure in pydicom.dcmread(path).ROIContourSequence:
        for contour in structure.ContourSequence:
            points = np.array(contour.ContourData, float).reshape(-1, 3)
            labels[round(points[0, 2])][fill(points[:, :2] / PIXEL)] = structure.ReferencedROINumber
    return labels


def dicom_cases(folder: Path) -> Iterator[Case]:
    series = write_series(folder / "ct")
    yield Case(f"{SLICES} DICOM, pydicom", series, read_series)
    yield Case("The same zipped, pydicom", write_zip(folder / "ct.zip", series), read_zip)
    yield Case("SEG, pydicom", write_segmentation(folder / "seg.dcm"), read_segmentation)

    grid = np.zeros((SIDE, SIDE, SLICES), "uint8")
    nibabel.Nifti1Image(grid, np.diag([-PIXEL, -PIXEL, 1, 1])).to_filename(folder / "grid.nii")
    yield Case("RTSTRUCT, pydicom, PIL", write_structures(folder / "rt.dcm"), read_structures,
               (f"--reference={folder / 'grid.nii'}",))


def read_with_nibabel(path: Path) -> np.ndarray:
    return np.asanyarray(nibabel.load(path, mmap=False).dataobj)


def read_minc(path: Path) -> np.ndarray:
    """nibabel gives doubles, where Volumex holds floats."""
    return read_with_nibabel(path).view("float32")[..., ::2]


def write_minc(folder: Path, data: np.ndarray) -> tuple[Path, Path]:
    """Both versions, with a range for each slice."""
    names = ("zspace", "yspace", "xspace")
    ranges = {"image-min": np.zeros(data.shape[2]), "image-max": np.arange(data.shape[2]) + 255.0}
    with netcdf_file(folder / "1.mnc", "w") as old, h5py.File(folder / "2.mnc", "w") as new:
        for name, size in zip(names, data.T.shape):
            old.createDimension(name, size)
            old.createVariable(name, "i", ()).spacing = "regular__"
            variable = new.create_dataset("minc-2.0/dimensions/" + name, data=0)
            variable.attrs["spacing"] = np.bytes_("regular__")
        for name, values in {**ranges, "image": data.T}.items():
            stored = values.view("int8") if name == "image" else values
            old.createVariable(name, stored.dtype.char, names[:values.ndim])[:] = stored
            variable = new.create_dataset("minc-2.0/image/0/" + name, data=values,
                                          compression="gzip")
            variable.attrs["dimorder"] = np.bytes_(",".join(names[:values.ndim]))
        old.variables["image"].signtype = "unsigned"
    return folder / "1.mnc", folder / "2.mnc"


def write_mrc(path: Path, data: np.ndarray) -> Path:
    header = np.zeros(256, "<i4")
    header[:4], header[7:10], header[16:19] = (*data.shape, 2), data.shape, (1, 2, 3)
    header.view("<f4")[10:16] = (*data.shape, 90, 90, 90)
    header.view("S4")[52:54] = b"MAP ", b"DD"
    path.write_bytes(header.tobytes() + data.astype("<f4").tobytes("F"))
    return path


def vtk_cases(folder: Path, data: np.ndarray) -> Iterator[Case]:
    from vtkmodules import vtkCommonDataModel, vtkIOImage, vtkIOXML
    from vtkmodules.util import numpy_support

    def read(path: Path) -> np.ndarray:
        is_map = path.suffix == ".mrc"
        reader = vtkIOImage.vtkMRCReader() if is_map else vtkIOXML.vtkXMLImageDataReader()
        reader.SetFileName(str(path))
        reader.Update()
        return numpy_support.vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars())

    yield Case("MRC, VTK", write_mrc(folder / "a.mrc", data), read)
    image = vtkCommonDataModel.vtkImageData()
    image.SetDimensions(data.shape)
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(data.ravel("F"), deep=True))
    for name, compressor in ("zlib", 1), ("LZ4", 2):
        writer = vtkIOXML.vtkXMLImageDataWriter()
        writer.SetInputData(image)
        writer.SetCompressorType(compressor)
        writer.SetFileName(str(folder / "a.vti"))
        writer.Write()
        yield Case(f"VTI with {name}, VTK", folder / "a.vti", read)


def volume_cases(folder: Path, head: Path) -> Iterator[Case]:
    """The voxels of `head`, which are bytes, in each format."""
    data = read_with_nibabel(head)
    nibabel.MGHImage(data, np.eye(4)).to_filename(folder / "a.mgz")
    yield Case("MGZ, nibabel", folder / "a.mgz", read_with_nibabel)
    for version, path in enumerate(write_minc(folder, data), 1):
        yield Case(f"MINC {version}, nibabel", path, read_minc)
    if importlib.util.find_spec("vtkmodules"):
        yield from vtk_cases(folder, data)
