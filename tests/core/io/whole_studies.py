"""A study as a hospital hands it over, written with pydicom."""
import numpy as np
import pydicom
from pydicom import uid

from dicoms import geometry, item, text, write, write_series
from volumes import affine, noise

CT_GRID, PET_GRID = affine(np.diag([-1, -1, 2]), (0, 0, 0)), affine(np.diag([-2, -2, 4]), (0, 0, 0))
CT = noise((16, 12, 6)) // 64
PET = np.zeros((8, 6, 3), "int16")
PET[4, 3, 1] = 7000
SUV = 7000 * 70000 / 3.5e8
DOSE = np.full((4, 3, 9), 500, "uint16")
IDS = {"scout": "1.2.1", "ct": "1.2.2", "pet": "1.2.3", "dose": "1.2.4", "contours": "1.2.5",
       "pet contours": "1.2.6", "plan": "1.2.7"}


def common(name, frame="1.9"):
    return {"SeriesInstanceUID": IDS[name], "SeriesNumber": int(IDS[name][-1]),
            "SeriesDescription": name, "FrameOfReferenceUID": frame, "StudyInstanceUID": "1.8"}


def write_object(path, sop_class, **tags):
    """One that has no pixels."""
    path.parent.mkdir(parents=True, exist_ok=True)
    dataset = pydicom.dcmread(write(path, CT[..., 0], SOPClassUID=sop_class, **tags))
    del dataset[0x00280000:]
    for name, value in tags.items():
        setattr(dataset, name, value)
    dataset.save_as(path)
    return path


def write_contours(path, name, image, frame="1.9"):
    """A square of 4 × 4 mm around (6, 6), at the heights 2 and 4."""
    corners = [(3.5, 3.5), (7.5, 3.5), (7.5, 7.5), (3.5, 7.5)]
    contours = [item(ContourGeometricType="CLOSED_PLANAR", NumberOfContourPoints=4,
                     ContourData=text([n for x, y in corners for n in (x, y, z)])) for z in (2, 4)]
    series = item(SeriesInstanceUID=IDS[image])
    return write_object(
        path, uid.RTStructureSetStorage, Modality="RTSTRUCT", **common(name, frame),
        ReferencedFrameOfReferenceSequence=[item(
            FrameOfReferenceUID=frame,
            RTReferencedStudySequence=[item(RTReferencedSeriesSequence=[series])])],
        StructureSetROISequence=[item(ROINumber=1, ROIName=name,
                                      ReferencedFrameOfReferenceUID=frame)],
        ROIContourSequence=[item(ReferencedROINumber=1, ROIDisplayColor=[0, 255, 0],
                                 ContourSequence=contours)])


def write_study(folder):
    """The scout and the dose each have more slices than the CT."""
    write_series(folder / "DICOM/1", noise((4, 4, 8)), CT_GRID, **common("scout"),
                 ImageType=["ORIGINAL", "PRIMARY", "LOCALIZER"])
    write_series(folder / "DICOM/2", CT, CT_GRID, **common("ct"))
    write_series(
        folder / "DICOM/3", PET, PET_GRID, **common("pet"), Modality="PT", Units="BQML",
        SOPClassUID=uid.PositronEmissionTomographyImageStorage, DecayCorrection="ADMIN",
        PatientWeight=70, CorrectedImage=["ATTN", "DECY"],
        RadiopharmaceuticalInformationSequence=[item(RadionuclideTotalDose=3.5e8,
                                                     RadionuclideHalfLife=6586)])
    write(folder / "dose", DOSE, **common("dose"), Modality="RTDOSE", SOPClassUID=uid.RTDoseStorage,
          DoseUnits="GY", DoseGridScaling=0.01, GridFrameOffsetVector=list(range(9)),
          **geometry(affine(np.diag([-4, -4, 1]), (0, 0, 0)), 0))
    write_contours(folder / "DICOM/5/rs", "contours", "ct")
    write_contours(folder / "DICOM/6/rs", "pet contours", "pet")
    write_object(folder / "DICOM/7/rp", uid.RTPlanStorage, Modality="RTPLAN", **common("plan"))
    write_object(folder / "DIRFILE", "1.3.46.670589.11.0.0.12.4", SeriesInstanceUID="")
    (folder / "viewer").mkdir()
    (folder / "viewer/viewer.exe").write_bytes(b"MZ" + bytes(2000))
    return folder
