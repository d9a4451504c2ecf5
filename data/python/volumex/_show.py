"""show(): from data to a scene, and from that to a window or a picture."""

from __future__ import annotations

import os
import warnings
from typing import Any, Dict, List, Optional, Sequence, Tuple, Union

from gi.overrides._volumex_values import load_function
from gi.repository import Volumex

from volumex import _images, _lazy, _look, _loop
from volumex._framing import describe_camera
from volumex._viewer import PICTURE_SIZE, PLANES, Viewer

FRAMING = {"zoom", "view_height", "pan_x", "pan_y", "target_x", "target_y", "target_z"}


def _sort_settings(settings: Dict[str, Any]) -> List[Dict[str, Any]]:
    """Share the keywords among a volume, the scene, the camera and a reader.

    Each is tried on a new object, so that a mistake raises before any file is read.
    """
    classes = [Volumex.Volume, Volumex.Scene, Volumex.Camera, Volumex.StudyReader]
    shares: List[Dict[str, Any]] = [{} for _ in classes]
    for name, value in settings.items():
        share = next((share for cls, share in zip(classes, shares)
                      if cls.find_property(name.replace("_", "-")) is not None), None)
        if share is None:
            raise TypeError(f"show() got an unexpected keyword argument {name!r}")
        share[name] = value
    for cls, share in zip(classes, shares):
        cls(**share)
    return shares


def _open_scene(path: Any, views: Dict[str, Any]) -> Volumex.Scene:
    """`views` gets a renderer with the saved settings of each view."""
    file = Volumex.SceneFile(path=os.path.expanduser(path))
    views["3d"] = Volumex.Renderer()
    views.update({plane: Volumex.SliceRenderer() for plane in PLANES})
    for name, renderer in views.items():
        file.attach(name, renderer)
    file.load()
    for warning in file.get_warnings():
        warnings.warn(f"{path}: {warning}", stacklevel=3)
    return file.get_scene()


def _goes_in_source(array: Any, volume: Volumex.Volume) -> bool:
    """An array that lies on a volume's grid is read as that volume is: whole, or in regions."""
    if volume.props.source is not None:
        return hasattr(array, "dtype") and hasattr(array, "__getitem__") or _lazy.is_lazy(array)
    return _images.grid_of(volume) is None and _lazy.is_lazy(array)


def _add_labels(scene: Volumex.Scene, labels: Any, image: Any, layout: _images.Layout) -> None:
    volumes = scene.list_volumes()
    volume = volumes[0] if volumes else Volumex.Volume()
    grid = _images.grid_of(volume)
    if _images.is_path(labels):
        reader = Volumex.StudyReader(volume=volume, labels_path=os.path.expanduser(labels))
        reader.load()
        for warning in reader.get_warnings():
            warnings.warn(f"{labels}: {warning}", stacklevel=3)
    elif isinstance(labels, Volumex.VolumeSource):
        volume.props.label_source = labels
    elif _goes_in_source(labels, volume):
        volume.props.label_source = _lazy.on_grid(labels, "labels", volume.props.source,
                                                  spacing=layout.spacing, matrix=layout.matrix,
                                                  holds_labels=True)
    else:
        volume.props.labels = _images.to_buffer(labels, "labels", image, grid)
    if volume.props.label_source is None and (grid is None or _images.is_path(labels)):
        _images.replace_geometry(volume.props.labels, layout)
    scene.add_volume(volume)


def _add_overlay(scene: Volumex.Scene, overlay: Any, image: Any) -> None:
    volumes = scene.list_volumes()
    if volumes and _goes_in_source(overlay, volumes[0]):
        overlay = _lazy.on_grid(overlay, "overlay", volumes[0].props.source)
    elif _images.is_bare_array(overlay) and volumes:
        overlay = _images.to_buffer(overlay, "overlay", image, _images.grid_of(volumes[0]))
    for volume in _images.add_image(scene, overlay, _images.Layout(), {}):
        if volume.get_name() is None:
            volume.props.name = f"Overlay {len(volumes)}" if len(volumes) > 1 else "Overlay"


def _set_function(volume: Volumex.Volume, tf: Any) -> None:
    if _images.is_path(tf):
        load_function(tf, volume.get_transfer_function())
    else:
        volume.props.transfer_function = tf


def show(image: Any = None, *, labels: Any = None, overlay: Any = None,
         tf: Union[str, os.PathLike[str], Volumex.TransferFunction, None] = None,
         spacing: Union[float, Sequence[float], None] = None, matrix: Any = None,
         channel_axis: Optional[int] = None, time_axis: Optional[int] = None,
         title: Optional[str] = None, size: Optional[Tuple[int, int]] = None,
         display: Optional[bool] = None, **settings: Any) -> Viewer:
    """Show an image on slices and in 3D, with editors for its look, and return at once.

    image: an array indexed [z, y, x]; an image of nibabel or SimpleITK; the name of a file, a
        folder or a .vlxscene; or a Buffer, Sequence, VolumeSource, Volume or Scene. Of an array
        that is not in memory, or a list of them as levels, only what is in view is read.
    labels: a segmentation, in any of those forms. An array has the shape of the image.
    overlay: another image to mix in, such as a PET, or a list of them.
    tf: the name of a preset, such as "ct-bone"; a file; or a TransferFunction.
    spacing, matrix: the mm between voxels along x, y and z, or the 4×4 matrix from a voxel to RAS.
    channel_axis, time_axis: for an array with more axes.
    title, size: of the window, or the size of the picture.
    display: False gives only the picture, and True fails where no window can be opened.

    Any other keyword is a property of the volume, the scene, the camera or the reader, such as
    opacity=0.5, depth_shading=1 or azimuth=90.

    The window stays open after the end of a script. The Viewer that is returned has the scene, and
    serves as its picture.
    """
    for_volume, for_scene, for_camera, reading = _sort_settings(settings)
    budget = reading.pop("memory_budget", None)
    if _images.is_path(tf):
        load_function(tf, Volumex.TransferFunction())
    if image is None and labels is None:
        raise TypeError("show() needs an image or labels")
    has_window = display is not False and _loop.open_display(is_required=display is True)
    layout = _images.Layout(spacing, matrix, channel_axis, time_axis)

    is_saved = _images.is_path(image) and Volumex.SceneFile.detect(os.path.expanduser(image))
    is_new = not (is_saved or isinstance(image, Volumex.Scene))
    saved_views: Dict[str, Any] = {}
    scene = (Volumex.Scene(**_look.STUDIO) if is_new
             else _open_scene(image, saved_views) if is_saved else image)
    own = _images.add_image(scene, image, layout, reading) if is_new and image is not None else []
    if labels is not None:
        _add_labels(scene, labels, image, layout)
    for each in overlay if isinstance(overlay, (list, tuple)) else [overlay]:
        if each is not None:
            _add_overlay(scene, each, image)

    volumes = scene.list_volumes()
    if budget is not None or is_new and not isinstance(image, (Volumex.Volume,
                                                               Volumex.VolumeSource)):
        _lazy.share_budget(scene, budget)
    if is_new:
        _look.choose_view(scene, volumes)
    for volume in volumes if is_new else volumes[:labels is not None]:
        if volume.get_labels() is not None:
            _look.reveal_labels(volume, thin_out=len(volumes) == 1 and tf is None)
    # Channels are alike, but a study's PET is not to get the look that is meant for its CT.
    for volume in [each for each in own if each.props.color.alpha > 0] or volumes[:1]:
        if tf is not None:
            _set_function(volume, tf)
        volume.set_properties(**for_volume)

    camera = scene.get_camera()
    is_untouched = describe_camera(camera) == describe_camera(Volumex.Camera())
    scene.set_properties(**for_scene)
    camera.set_properties(**for_camera)
    viewer = Viewer(scene, size if size is not None and not has_window else PICTURE_SIZE)
    viewer._take_saved_views(saved_views)
    if has_window:
        name = os.path.basename(os.path.normpath(image)) if _images.is_path(image) else None
        viewer._open_window(title or name or "Volumex", size)
    if (is_new or is_untouched and not is_saved) and not FRAMING & set(for_camera):
        viewer.fit()
    return viewer
