"""PET as SUV by body weight, against the formula and the reference objects of the corpus."""
import csv
import os
import tarfile
from pathlib import Path

import numpy as np
import pydicom
import pytest
from pydicom import uid

from dicoms import AXIAL, item, write_enhanced, write_series
from volumes import info, needs, refuse, voxels

STORED = np.arange(1, 49, dtype="int16").reshape(6, 4, 2) * np.int16(100)
HALF_LIFE = 6586.2
TRACER = {"RadionuclideTotalDose": 3.5e8, "RadionuclideHalfLife": HALF_LIFE,
          "RadiopharmaceuticalStartTime": "100000"}
PET = {"Modality": "PT", "SOPClassUID": uid.PositronEmissionTomographyImageStorage, "Units": "BQML",
       "PatientWeight": 80, "PatientSize": 1.6, "PatientSex": "F", "DecayCorrection": "START",
       "SeriesDate": "20250102", "SeriesTime": "110000", "AcquisitionDate": "20250102",
       "AcquisitionTime": lambda z: ["110500", "110000"][z], "ActualFrameDuration": 300000}
# When the activity equals its mean over a frame of 300 s.
MEAN_TIME = -HALF_LIFE * np.log2(np.mean(0.5 ** ((np.arange(3000) + 0.5) / 10 / HALF_LIFE)))
BMI = 80 / 1.6**2


@pytest.fixture(autouse=True)
def built_with_dicom():
    needs("dicom")


def after(seconds):
    """SUV for each Bq/ml."""
    return 80000 / (3.5e8 * 0.5 ** (np.array(seconds) / HALF_LIFE))


def write_pet(folder, private=None, **changes):
    tracer = {name: changes.pop(name) for name in list(changes) if name.startswith("Radio")}
    for path in write_series(folder, STORED, AXIAL, syntax=uid.ImplicitVRLittleEndian, **{
            **PET, "RadiopharmaceuticalInformationSequence": [item(**{**TRACER, **tracer})],
            **changes}):
        if private:
            dataset = pydicom.dcmread(path)
            dataset.private_block(*private[:2], create=True).add_new(*private[2:])
            dataset.save_as(path)
    return folder


LATER = {"SeriesTime": "130000"}
PHILIPS = (0x7053, "Philips PET Private Group")
CASES = {
    "start": ({}, after(3600)),
    "slopes": ({"RescaleSlope": lambda z: z + 0.5}, after([3600] * 2) * [0.5, 1.5]),
    "admin": ({"DecayCorrection": "ADMIN", "RadiopharmaceuticalStartTime": None}, after(0)),
    "none": ({"DecayCorrection": "NONE"}, after([3900 + MEAN_TIME, 3600 + MEAN_TIME])),
    "MBq and grams": ({"RadionuclideTotalDose": 350, "PatientWeight": 80000}, after(3600)),
    "midnight": ({"SeriesTime": "0010", "RadiopharmaceuticalStartTime": "232959.5"}, after(2400.5)),
    "yesterday": ({"RadiopharmaceuticalStartDateTime": "20250101230000"}, after(12 * 3600)),
    "time zone": ({"RadiopharmaceuticalStartDateTime": "20250102083000+0000",
                   "TimezoneOffsetFromUTC": "+0200"}, after(1800)),
    "moved dates": ({"RadiopharmaceuticalStartDateTime": "20190707100000"}, after(3600)),
    "injected late": ({"RadiopharmaceuticalStartTime": "110020"}, after(-20)),
    "earliest bed": (LATER, after(3600)),
    "reference time": ({**LATER, "FrameReferenceTime": lambda z: round(
        1000 * (MEAN_TIME + [900, 600][z]))}, after(3000)),
    "GE reference time": ({**LATER, "Manufacturer": "GE MEDICAL SYSTEMS",
                           "FrameReferenceTime": lambda z: [900000, 600000][z]}, after(3000)),
    "GE": ({**LATER, "private": (9, "GEMS_PETD_01", 0x0d, "DT", "20250102104500.00")}, after(2700)),
    "Siemens": ({"private": (0x71, "SIEMENS MED PT", 0x22, "DT", "20250102104500")}, after(2700)),
    "Philips SUV": ({"Units": "CNTS", "private": (*PHILIPS, 0, "DS", 0.002)}, 0.002),
    "Philips activity": ({"Units": "CNTS", "private": (*PHILIPS, 9, "DS", 3)}, 3 * after(3600)),
    "body weight": ({"Units": "GML", "PatientWeight": None}, 1),
    "James": ({"Units": "GML", "SUVType": "LBM"}, 80 / (1.07 * 80 - 148 / 4)),
    "James 128": ({"Units": "GML", "SUVType": "LBMJAMES128", "PatientSex": "M"}, 80 / (88 - 32)),
    "Janma": ({"Units": "GML", "SUVType": "LBMJANMA"}, (8780 + 244 * BMI) / 9270),
    "ideal": ({"Units": "GML", "SUVType": "IBW", "PatientSex": "O"}, 160 / (56.48 + 52.78)),
    "surface": ({"Units": "CM2ML", "PatientSex": None}, 80000 / (71.84 * 80**0.425 * 160**0.725)),
}


@pytest.mark.parametrize("name", CASES)
def test_suv(tmp_path, name):
    changes, factor = CASES[name]
    found = voxels(write_pet(tmp_path, **changes), "--units=suv")[0]
    np.testing.assert_allclose(found, STORED * factor, rtol=1e-5)


@pytest.mark.parametrize("corrected", ["YES", "NO"])
def test_enhanced_pet(tmp_path, corrected):
    groups = [{
        "FrameContentSequence": [item(FrameAcquisitionDateTime=f"20250102110{5 * z}00",
                                      FrameAcquisitionDuration=300000.0)],
        "RealWorldValueMappingSequence": [item(
            RealWorldValueSlope=z + 1.0, RealWorldValueIntercept=0.0,
            MeasurementUnitsCodeSequence=[item(CodeValue="Bq/ml")])]} for z in range(2)]
    path = write_enhanced(
        tmp_path / "a", STORED, [0, 1], groups, Modality="PT", PatientWeight=80,
        SOPClassUID=uid.EnhancedPETImageStorage, DecayCorrected=corrected,
        DecayCorrectionDateTime="20250102103000", RadiopharmaceuticalInformationSequence=[item(
            RadionuclideTotalDose=350, RadionuclideHalfLife=HALF_LIFE,
            RadiopharmaceuticalStartDateTime="20250102100000")])
    seconds = [1800] * 2 if corrected == "YES" else [3600 + MEAN_TIME, 3900 + MEAN_TIME]
    np.testing.assert_allclose(voxels(path, "--units=suv")[0], STORED * after(seconds) * [1, 2],
                               rtol=1e-5)


@pytest.mark.parametrize("missing, changes", [
    ("PatientWeight", {}), ("RadionuclideTotalDose", {}), ("RadionuclideHalfLife", {}),
    ("RadiopharmaceuticalStartTime", {}), ("DecayCorrection", {}), ("Units", {}),
    ("SeriesTime", {"AcquisitionTime": None}), ("ActualFrameDuration", {"DecayCorrection": "NONE"}),
    ("PatientSize", {"Units": "CM2ML"}), ("PatientSex", {"Units": "GML", "SUVType": "LBM"})])
def test_a_missing_tag_is_named(tmp_path, missing, changes):
    tag = pydicom.tag.Tag(missing)
    refuse("info", write_pet(tmp_path, **changes, **{missing: None}), "--units=suv",
           saying=f"{missing} ({tag.group:04X},{tag.element:04X})")


def test_without_suv_the_values_stay_as_stored(tmp_path):
    found = info(write_pet(tmp_path))
    assert (found["units"], found["max"], found["warnings"]) == ("Bq/ml", 4800, [])
    found = info(write_pet(tmp_path, PatientWeight=lambda z: 80 * z), "--units=auto")
    assert (found["units"], found["max"]) == ("Bq/ml", 4800)
    assert "PatientWeight" in found["warnings"][0]
    refuse("info", write_pet(tmp_path, Units="CNTS"), "--units=suv", saying="(7053,1000)")


@pytest.mark.skipif(not os.environ.get("VOLUMEX_CORPUS"), reason="VOLUMEX_CORPUS is not set")
def test_reference_objects(tmp_path):
    folder = Path(os.environ["VOLUMEX_CORPUS"]) / "studies/suv"
    with tarfile.open(folder / "suv_dro.tar.xz", "r|xz") as archive:
        for member in archive:
            if member.isfile() and "/PT/" in member.name:
                path = tmp_path.joinpath(*Path(member.name).parts[-3::2])
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(archive.extractfile(member).read())
    rows = list(csv.DictReader((folder / "DRO_list.csv").read_text("utf-8").splitlines()))
    assert len(rows) == 17
    for row in rows:
        values = voxels(tmp_path / row["ID"], "--units=suv")[0]
        # One object stores hundredths of cm²/ml, which are steps of 0.038 in SUV.
        slack = 0.038 if "CM2ML" in row["Description"] else 0.005
        expected = [float(row[f"SUV{name}_expected"]) for name in ("min", "med", "max")]
        found = np.percentile(values[values > 0], [0, 50, 100])
        assert found == pytest.approx(expected, abs=slack), row["ID"]
