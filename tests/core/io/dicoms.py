"""Writes DICOM with pydicom."""
import numpy as np
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset

from volumes import LPS, affine

CT, ENHANCED_CT = uid.CTImageStorage, uid.EnhancedCTImageStorage
AXIAL = affine(np.diag([-1, -2, 3]))


def text(values):
    return [f"{value:.9g}" for value in values]


def item(**tags):
    dataset = Dataset()
    for name, value in tags.items():
        setattr(dataset, name, value)
    return dataset


def geometry(matrix, z):
    lps = LPS @ matrix
    spacing = np.linalg.norm(lps[:3, :2], axis=0)
    return {"ImagePositionPatient": text((lps @ [0, 0, z, 1])[:3]),
            "ImageOrientationPatient": text((lps[:3, :2] / spacing).T.ravel()),
            "PixelSpacing": text(spacing[::-1])}


def write(path, pixels, syntax=uid.ExplicitVRLittleEndian, **tags):
    """pixels is indexed [x, y] or [x, y, frame]."""
    order = "<" if syntax.is_little_endian else ">"
    dataset = item(**{
        "SOPClassUID": CT, "SOPInstanceUID": uid.generate_uid(), "SeriesInstanceUID": "1.2.3",
        "Modality": "CT", "PatientName": "Secret^Name", "Columns": pixels.shape[0],
        "Rows": pixels.shape[1], "SamplesPerPixel": 1, "PhotometricInterpretation": "MONOCHROME2",
        "BitsAllocated": 8 * pixels.itemsize, "BitsStored": 8 * pixels.itemsize,
        "HighBit": 8 * pixels.itemsize - 1, "PixelRepresentation": int(pixels.dtype.kind == "i"),
        "PixelData": pixels.astype(pixels.dtype.newbyteorder(order)).tobytes("F"), **tags})
    if pixels.ndim == 3:
        dataset.NumberOfFrames = pixels.shape[2]
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = syntax
    dataset.is_little_endian, dataset.is_implicit_VR = order == "<", syntax.is_implicit_VR
    dataset.save_as(path, write_like_original=False)
    return path


def write_series(folder, data, matrix, places=None, prefix="", **tags):
    """The names, the numbers and the spacing tags all mislead. A callable tag is given z."""
    folder.mkdir(exist_ok=True, parents=True)
    paths = []
    for z, number in enumerate(np.random.default_rng(3).permutation(data.shape[2])):
        own = {name: value(z) if callable(value) else value for name, value in tags.items()}
        paths.append(write(folder / f"{prefix}{number}", data[..., z], **{
            "InstanceNumber": int(number), "SliceThickness": 9, "SpacingBetweenSlices": 7,
            **geometry(matrix, places[z] if places else z), **own}))
    return paths


def write_enhanced(path, pixels, places, groups, **tags):
    """Frame n lies at the slice places[n] of AXIAL, and has the functional groups groups[n]."""
    shared = geometry(AXIAL, 0)
    return write(path, pixels, **{
        "SOPClassUID": ENHANCED_CT,
        "SharedFunctionalGroupsSequence": [item(
            PlaneOrientationSequence=[
                item(ImageOrientationPatient=shared["ImageOrientationPatient"])],
            PixelMeasuresSequence=[item(PixelSpacing=shared["PixelSpacing"])])],
        "PerFrameFunctionalGroupsSequence": [item(PlanePositionSequence=[
            item(ImagePositionPatient=geometry(AXIAL, z)["ImagePositionPatient"])], **own)
            for z, own in zip(places, groups)],
        **tags})
