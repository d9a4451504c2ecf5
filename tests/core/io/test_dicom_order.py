"""Which DICOM images make a volume, and in which order they become its frames."""
import numpy as np
import pydicom
import pytest
from pydicom import uid
from pydicom.tag import Tag

from dicoms import AXIAL, geometry, item, write, write_enhanced, write_series
from volumes import OBLIQUE, check, info, needs, noise, refuse

DATA = noise((6, 4, 3, 3))
WEIGHTINGS = [(0, [0.0, 0.0, 0.0]), (1000, [1.0, 0.0, 0.0]), (1000, [0.0, 0.6, 0.8])]
# At each position they come in another order. The first image of all is in the first direction.
SHUFFLED = [(0, 1), (0, 2), (0, 0), (1, 2), (1, 0), (1, 1), (2, 0), (2, 2), (2, 1)]


@pytest.fixture(autouse=True)
def built_with_dicom():
    needs("dicom")


def check_frames(path, data, matrix=AXIAL):
    for frame in range(data.shape[3]):
        check(path, data[..., frame], matrix, "--frame", frame)


def write_shuffled(path, groups, **tags):
    return write_enhanced(path, np.dstack([DATA[:, :, z, n] for z, n in SHUFFLED]),
                          [z for z, _ in SHUFFLED], [groups(z, n) for z, n in SHUFFLED], **tags)


@pytest.mark.parametrize("syntax", [uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian])
def test_dimension_index_values(tmp_path, syntax):
    indices = [(1, 2), (2, 1), (2, 2)]
    dimensions = [item(DimensionIndexPointer=Tag(name))
                  for name in ("InversionTimes", "InStackPositionNumber", "ComplexImageComponent")]
    check_frames(write_shuffled(tmp_path / "a", lambda z, n: {"FrameContentSequence": [
        item(DimensionIndexValues=[indices[n][0], z + 1, indices[n][1]])]},
        syntax=syntax, DimensionIndexSequence=dimensions), DATA)


def test_enhanced_diffusion_with_no_dimensions(tmp_path):
    check_frames(write_shuffled(tmp_path / "a", lambda z, n: {"MRDiffusionSequence": [item(
        DiffusionBValue=float(WEIGHTINGS[n][0]),
        DiffusionGradientDirectionSequence=[
            item(DiffusionGradientOrientation=WEIGHTINGS[n][1])])]}), DATA)


def add_standard(dataset, b, direction):
    dataset.DiffusionBValue, dataset.DiffusionGradientOrientation = float(b), direction


def add_siemens(dataset, b, direction):
    dataset.private_block(0x19, "ANOTHER MAKER", create=True).add_new(0x0c, "IS", -b)
    block = dataset.private_block(0x19, "SIEMENS MR HEADER", create=True)
    block.add_new(0x0c, "IS", b)
    if b:
        block.add_new(0x0e, "FD", direction)


def add_ge(dataset, b, direction):
    dataset.private_block(0x43, "GEMS_PARM_01", create=True).add_new(
        0x39, "IS", [b or 10**9, 8, 0, 0])
    for offset, value in enumerate(direction):
        dataset.private_block(0x19, "GEMS_ACQU_01", create=True).add_new(0xbb + offset, "DS", value)


def add_philips(dataset, b, direction):
    dataset.private_block(0x2001, "Philips Imaging DD 001", create=True).add_new(3, "FL", b)
    for offset, value in enumerate(direction):
        dataset.private_block(0x2005, "Philips MR Imaging DD 001", create=True).add_new(
            0xb0 + offset, "FL", value)


@pytest.mark.parametrize("add", [add_standard, add_siemens, add_ge, add_philips])
def test_diffusion_volumes_are_not_mixed(tmp_path, add):
    for number, (z, n) in enumerate(SHUFFLED):
        path = write(tmp_path / str(number), DATA[:, :, z, n], uid.ImplicitVRLittleEndian,
                     Modality="MR", InstanceNumber=number, **geometry(AXIAL, z))
        dataset = pydicom.dcmread(path)
        add(dataset, *WEIGHTINGS[n])
        dataset.save_as(path)
    check_frames(tmp_path, DATA)


def test_b_values_that_change_with_the_slice_order_nothing(tmp_path):
    for n in range(2):
        write_series(tmp_path, DATA[..., n], AXIAL, None, str(n), AcquisitionNumber=n,
                     DiffusionBValue=lambda z, n=n: 1000.0 + (-1) ** z * (z + 1) * (5 + n))
    check(tmp_path, DATA[..., 1], AXIAL, "--frame=1")


def test_gated_spect(tmp_path):
    tags = geometry(OBLIQUE, 2)
    check_frames(write(
        tmp_path / "a", np.dstack([DATA[:, :, 2 - z, n] for z, n in SHUFFLED]), Modality="NM",
        ImageType=["ORIGINAL", "PRIMARY", "RECON GATED TOMO", "EMISSION"],
        SpacingBetweenSlices=-2.5, PixelSpacing=tags.pop("PixelSpacing"),
        DetectorInformationSequence=[item(**tags)],
        RRIntervalVector=[1] * 9, TimeSlotVector=[n + 1 for _, n in SHUFFLED],
        SliceVector=[z + 1 for z, _ in SHUFFLED]), DATA, OBLIQUE)


def test_planar_nm_images_are_frames(tmp_path):
    path = write(tmp_path / "a", DATA[..., 0], Modality="NM", EnergyWindowVector=[1, 1, 1],
                 TimeSliceVector=[2, 3, 1])
    check(path, DATA[:, :, 2:, 0], None, "--frame=0")


def write_passes(folder, places, numbered=True, **tags):
    """Returns the data of each pass."""
    passes = [noise((6, 4, len(own)), seed=n) for n, own in enumerate(places)]
    for n, (data, own) in enumerate(zip(passes, places)):
        write_series(folder, data, AXIAL, own, f"{n}-", AcquisitionNumber=n + 1 if numbered else 1,
                     InstanceNumber=lambda z, n=n: 100 * n + z, **tags)
    return passes


@pytest.mark.parametrize("second, numbered", [
    ([2.5, 3.5, 4.5], True), ([3, 4, 5, 6], True), ([1, 2], True), ([0.5, 1.5, 2.5, 3.5], True),
    ([4.5, 3.5, 2.5], False)])
def test_overlapping_acquisitions_are_separate_series(tmp_path, second, numbered):
    passes = write_passes(tmp_path, [[0, 1, 2, 3], second], numbered)
    found = info(tmp_path)
    assert len(found["series"]) == 2 and "overlap" in found["warnings"][0]
    check(tmp_path, passes[0], AXIAL, "--series=1.2.3/1")
    check(tmp_path / "1-0", passes[1][..., np.argsort(second)])


@pytest.mark.parametrize("places, tags", [
    ([[3, 4], [0, 1, 2]], {}), ([[0, 2, 4], [1, 3]], {"Modality": "MR"}),
    ([[0, 2, 4], [1, 3]], {"SliceThickness": 3})])
def test_acquisitions_that_complete_each_other_are_one_volume(tmp_path, places, tags):
    passes = write_passes(tmp_path, places, **tags)
    check(tmp_path, np.dstack(passes)[..., np.argsort(sum(places, []))], AXIAL)


def test_a_time_point_that_lost_a_file_is_no_acquisition_of_its_own(tmp_path):
    write_passes(tmp_path, [[0, 1, 2, 3], [0, 1, 3]])
    refuse("info", tmp_path, saying="time series")
