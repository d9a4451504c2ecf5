"""What show() returns."""

from __future__ import annotations

import os
from typing import Any, Callable, Dict, Optional, Tuple, Union

from gi.repository import GObject, Volumex

from volumex import _loop, _notebook
from volumex._framing import Framing

PICTURE_SIZE = (640, 640)
SMOOTH_SAMPLES = 4  # rays for each pixel, unless the scene asks for more
PLANES = ("axial", "coronal", "sagittal")


def _copy_settings(saved: Any, target: Any) -> None:
    """Copy the plain properties that are not as in a new object, and that the target has too."""
    new = type(saved)()
    for pspec in saved.list_properties():
        value = saved.get_property(pspec.name)
        if (pspec.flags & GObject.ParamFlags.WRITABLE and not isinstance(value, GObject.Object)
                and value != new.get_property(pspec.name) and target.find_property(pspec.name)):
            target.set_property(pspec.name, value)


class Viewer:
    """A scene with its window, if there is a display. Only show() makes one.

    Change the scene, and the window follows. A notebook shows a viewer as an interactive view, and
    for numpy.asarray() and save() it serves as the picture of its scene.
    """

    def __init__(self, scene: Volumex.Scene, size: Tuple[int, int]) -> None:
        self._scene, self._size = scene, size
        self._window: Any = None
        self._renderer = Volumex.Renderer(scene=scene)
        self._framing = Framing(scene)
        self._saved_views: Dict[str, Any] = {}

    def __repr__(self) -> str:
        return f"<volumex.Viewer with {'a' if self.window is not None else 'no'} window>"

    @property
    def scene(self) -> Volumex.Scene:
        return self._scene

    @property
    def volume(self) -> Volumex.Volume:
        """The first volume."""
        return self._scene.list_volumes()[0]

    @property
    def camera(self) -> Volumex.Camera:
        return self._scene.get_camera()

    @property
    def figure(self) -> Volumex.Figure:
        """The bars and text that are drawn over pictures and movies."""
        return self._renderer.get_figure()

    @property
    def window(self) -> Any:
        """The Gtk.Window; None if there is no display, or once it is closed."""
        return self._window.toplevel if self._window is not None else None

    def _take_saved_views(self, renderers: Dict[str, Any]) -> None:
        self._saved_views = renderers
        if "3d" in renderers:
            self._renderer.props.figure = renderers["3d"].get_figure()

    def _open_window(self, title: str, size: Optional[Tuple[int, int]]) -> None:
        from volumex._window import Window

        self._window = Window(self._scene, self._framing, title, size)
        for name, saved in self._saved_views.items():
            view = self._window.part(name if name in PLANES else "view")
            _copy_settings(saved.get_figure(), view)
            if name in PLANES:
                _copy_settings(saved, view)
        self.window.connect("destroy", lambda window: setattr(self, "_window", None))
        _loop.keep_alive(self.window)

    def fit(self) -> None:
        """Move the camera until what is visible fills the view."""
        self._framing.fit(*(self._window.view_size() if self._window else self._size))

    def wait(self) -> None:
        """Let the user work in the window, and return when they close it."""
        if self.window is not None:
            _loop.run_until_closed([self.window])

    def close(self) -> None:
        if self.window is not None:
            self.window.destroy()

    def _slices(self, plane: Any) -> Volumex.SliceRenderer:
        renderer = Volumex.SliceRenderer(scene=self._scene, plane=plane, figure=self.figure,
                                         follow_cursor=False)
        saved = self._saved_views.get(renderer.props.plane.value_nick)
        if saved is not None:
            _copy_settings(saved, renderer)
        return renderer

    def picture(self, width: Optional[int] = None, height: Optional[int] = None, *,
                plane: Optional[str] = None) -> Volumex.Buffer:
        """Draw the scene as it is now: in 3D, or on the slice of a `plane` such as "axial".

        With only one of `width` and `height`, the picture is square.
        """
        given = [side for side in (width, height) if side is not None] or list(self._size)
        width, height = given[0], given[-1]
        if plane is not None:
            return self._slices(plane).render(width, height)
        self._renderer.props.camera = self._framing.camera_for(width, height, "view")
        return self._renderer.refine(width, height,
                                     max(self._scene.props.pixel_samples, SMOOTH_SAMPLES))

    def save(self, path: Union[str, os.PathLike[str]], width: Optional[int] = None,
             height: Optional[int] = None, *, plane: Optional[str] = None,
             dpi: Optional[float] = None) -> None:
        """Save picture() as .png, .tif, .jpg or .bmp."""
        self.picture(width, height, plane=plane).save(path, dpi=dpi)

    def save_movie(self, path: Union[str, os.PathLike[str]], kind: str = "orbit", *,
                   plane: Optional[str] = None,
                   progress: Optional[Callable[[float], object]] = None, **properties: Any) -> None:
        """Save an "orbit", a "sweep", a "time-series" or a "flight" as .gif, .mp4 or .webm.

        Other keywords are properties of a Movie, such as `frames`, `rate` and `width`.
        """
        movie = Volumex.Movie(renderer=self._renderer, kind=kind,
                              **{"pixel_samples": SMOOTH_SAMPLES, **properties})
        if plane is not None or movie.props.kind == Volumex.MovieKind.SWEEP:
            movie.props.slice_renderer = self._slices(plane or "axial")
        is_orbit = movie.props.kind == Volumex.MovieKind.ORBIT
        self._renderer.props.camera = self._framing.camera_for(
            movie.props.width, movie.props.height, "orbit" if is_orbit else "view")
        movie.save(path, progress=progress)

    def __array__(self, dtype: Any = None, copy: Optional[bool] = None) -> Any:
        return self.picture().__array__(dtype)

    def _repr_png_(self) -> Optional[bytes]:
        return self.picture()._repr_png_()

    def _repr_html_(self) -> Optional[str]:
        return _notebook.scene_to_html(self._scene, self.figure)
