"""Volumes, channels, time series and measurements, from numpy and from files."""
import gi
import nibabel
import numpy as np
import pytest

gi.require_version("Gtk", "3.0")
from gi.repository import GLib, Gtk, Volumex  # noqa: E402

DATA = np.random.default_rng(1).integers(0, 4096, (3, 2, 4, 5, 6)).astype("uint16")  # t c z y x


def test_a_volume_takes_python_values():
    labels = DATA[0, 1] % 3
    volume = Volumex.Volume.from_numpy(DATA[0, 0], (1, 2, 3), labels=labels, color="tomato",
                                       role="tint", colormap="inverse_gray")
    assert volume.props.color == Volumex.Color("tomato")
    assert volume.props.role == Volumex.VolumeRole.TINT
    assert np.array_equal(volume.props.buffer.to_numpy(), DATA[0, 0])
    assert volume.props.labels.get_spacing() == (1, 2, 3)
    rows = list(volume.compute_label_statistics())
    assert [(row.id, row.mean) for row in rows] == [
        (id, pytest.approx(DATA[0, 0][labels == id].mean())) for id in (1, 2)]
    assert rows[0].centroid == pytest.approx(np.argwhere(labels.T == 1).mean(axis=0) * (1, 2, 3))


@pytest.mark.parametrize("axis", [0, 2, -1])
def test_a_sequence(axis):
    sequence = Volumex.Sequence.from_numpy(np.moveaxis(DATA[:, 0], 0, axis), 2, time_axis=axis)
    assert np.array_equal(sequence.to_numpy(), DATA[:, 0])
    sequence.props.frame = 2
    assert np.array_equal(sequence.props.buffer.to_numpy(), DATA[2, 0])
    assert sequence.props.buffer.get_spacing() == (2, 2, 2)


@pytest.mark.parametrize("time_axis, channel_axis", [(0, 1), (1, 0), (-2, -1), (4, 2)])
def test_channels_and_time(time_axis, channel_axis):
    scene = Volumex.Scene()
    volumes = scene.add_numpy(np.moveaxis(DATA, (0, 1), (time_axis, channel_axis)), opacity=0.5,
                              time_axis=time_axis, channel_axis=channel_axis, name=["DAPI", "GFP"])
    scene.props.frame = 1
    assert scene.list_volumes() == volumes and scene.props.blend_mode == Volumex.BlendMode.MAXIMUM
    assert [volume.get_properties("name", "color", "opacity") for volume in volumes] == [
        ("DAPI", Volumex.Color("lime"), 0.5), ("GFP", Volumex.Color("magenta"), 0.5)]
    assert np.array_equal([volume.props.buffer.to_numpy() for volume in volumes], DATA[1])


def test_the_colours_of_channels():
    def colours(count, **properties):
        volumes = Volumex.Scene().add_numpy(np.ones((count, 2, 2, 2)), channel_axis=0, **properties)
        return [tuple(volume.props.color) for volume in volumes]

    assert len(set(colours(20))) == 20
    assert colours(3, color=(1, 0, 0)) == [(1, 0, 0, 1)] * 3
    assert colours(2, color=["blue", (1, 1, 0)]) == [(0, 0, 1, 1), (1, 1, 0, 1)]


@pytest.mark.parametrize("array, options, saying", [
    (DATA, {"channel_axis": 5}, "channel_axis is 5"), (DATA[0, 0], {"time_axis": 0}, "besides"),
    (DATA, {"channel_axis": 1, "time_axis": -4}, "same axis"), (DATA[0], {}, "add_numpy"),
    (DATA[0], {"channel_axis": 0, "name": ["a"]}, "2 channels"),
    (DATA[:0, 0], {"time_axis": 0}, "must have voxels"),
])
def test_bad_arrays_leave_the_scene_alone(array, options, saying):
    scene = Volumex.Scene()
    with pytest.raises(ValueError, match=saying):
        scene.add_numpy(array, **options)
    assert scene.list_volumes() == [] and scene.props.blend_mode == Volumex.BlendMode.COMPOSITE


def test_opening_files(tmp_path):
    nibabel.save(nibabel.Nifti1Image(DATA.transpose(4, 3, 2, 0, 1), np.eye(4)), tmp_path / "a.nii")
    nibabel.save(nibabel.Nifti1Image(DATA[0, 0].T / 7, np.eye(4)), tmp_path / "map.nii")
    scene = Volumex.Scene()
    with pytest.raises(GLib.Error):
        scene.open(tmp_path / "nothing.nii")
    first, second = scene.open(tmp_path / "a.nii", opacity=0.25)
    assert np.array_equal(second.props.sequence.to_numpy(), DATA[:, 1])
    assert second.props.opacity == 0.25 and scene.props.blend_mode == Volumex.BlendMode.MAXIMUM
    with pytest.warns(UserWarning, match="not whole numbers"):
        [third] = scene.open(tmp_path / "a.nii", tmp_path / "map.nii", channel=1, frame=2,
                             split_channels=True)
    assert np.array_equal(third.props.buffer.to_numpy(), DATA[2, 1])
    assert scene.list_volumes() == [first, second, third]


def test_a_measurement_from_points():
    points = np.array([(2, 0, 0), (0, 0, 0), (3, 3, 0)])
    angle = Volumex.Measurement.from_points("angle", points, name="A", color="gold")
    assert angle.props.value == pytest.approx(45)
    assert np.array_equal(angle.list_points(), points)


def test_a_ui_file_with_no_code_fills_a_scene(tmp_path):
    for name, values in ("ct", DATA[0, 0]), ("labels", DATA[0, 1] % 3), ("pet", DATA[1, 0]):
        nibabel.save(nibabel.Nifti1Image(values.T, np.eye(4)), tmp_path / f"{name}.nii")
    scene = Gtk.Builder.new_from_string(f"""<interface>
      <object class="VlxScene" id="scene"/>
      <object class="VlxStudyReader" id="anatomy">
        <property name="path">{tmp_path}/ct.nii</property>
        <property name="labels-path">{tmp_path}/labels.nii</property>
        <property name="scene">scene</property>
      </object>
      <object class="VlxVolume" id="pet"><property name="role">tint</property></object>
      <object class="VlxStudyReader" id="function">
        <property name="scene">scene</property>
        <property name="volume">pet</property>
        <property name="path">{tmp_path}/pet.nii</property>
      </object>
    </interface>""", -1).get_object("scene")
    while not all(volume.props.buffer for volume in scene.list_volumes()):
        GLib.MainContext.default().iteration(True)
    ct, pet = scene.list_volumes()
    assert (ct.props.name, pet.props.name, pet.props.role) == ("ct", "pet", Volumex.VolumeRole.TINT)
    assert np.array_equal(ct.props.labels.to_numpy(), DATA[0, 1] % 3)
