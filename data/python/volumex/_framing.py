"""Keeps a camera fitted to what is visible, in any shape of picture, until somebody moves it."""

from __future__ import annotations

from typing import Any, Dict, List, Optional, Tuple

from gi.repository import Gio, GLib, Volumex


def describe_camera(camera: Volumex.Camera) -> List[Any]:
    return [camera.get_property(pspec.name) for pspec in camera.list_properties()]


class Framing:
    def __init__(self, scene: Volumex.Scene) -> None:
        self.scene = scene
        self.fitted: List[Any] = []  # the scene's camera, as the last fit left it
        self.cameras: Dict[Tuple[float, str], Volumex.Camera] = {}  # by shape and kind of fit
        self.work = Gio.Cancellable()

    def is_fitted(self) -> bool:
        """Whether nobody has moved the camera since the last fit."""
        return self.fitted == describe_camera(self.scene.get_camera())

    def copy_camera(self) -> Volumex.Camera:
        copy = Volumex.Camera()
        copy.copy_from(self.scene.get_camera())
        return copy

    def adopt(self, camera: Volumex.Camera, width: int, height: int) -> None:
        self.scene.get_camera().copy_from(camera)
        self.fitted, self.cameras = describe_camera(camera), {(width / height, "view"): camera}

    def fit(self, width: int, height: int) -> None:
        camera = self.copy_camera()
        self.scene.fit_camera(camera, width, height, "view")
        self.adopt(camera, width, height)

    def fit_later(self, width: int, height: int) -> None:
        """It does not block, and gives way to any move of the camera meanwhile."""
        camera = self.copy_camera()
        before = describe_camera(camera)

        def on_fitted(scene: Volumex.Scene, result: Any) -> None:
            try:
                scene.fit_camera_finish(result)
            except GLib.Error:
                return  # It was cancelled, or else the view tells why the scene cannot be drawn.
            if describe_camera(scene.get_camera()) == before:
                self.adopt(camera, width, height)

        self.work.cancel()
        self.work = Gio.Cancellable()
        self.scene.fit_camera_async(camera, width, height, "view", self.work, on_fitted)

    def camera_for(self, width: int, height: int, fit: str) -> Optional[Volumex.Camera]:
        """None stands for the scene's own. It is kept, so that pictures are framed alike."""
        if not self.is_fitted():
            return None
        key = (width / max(height, 1), fit)
        if key not in self.cameras:
            camera = self.copy_camera()
            self.scene.fit_camera(camera, width, height, fit)
            self.cameras[key] = camera
        return self.cameras[key]
