"""VTK's CPU or GPU mapper on one scene: peer_vtk.py cpu|gl SCENE VOLUME.npy THREADS PICTURE."""

import sys
from dataclasses import replace
from typing import Any, Callable

import numpy as np
import vtk
from vtk.util import numpy_support

from scenes import FIELD_OF_VIEW, HEAT, PET_SPACING, Scene, Vector, run_peer


def make_image(voxels: Any, spacing: float = 1) -> Any:
    image = vtk.vtkImageData()
    image.SetDimensions(*voxels.shape[::-1])
    image.SetSpacing(spacing, spacing, spacing)
    image.SetOrigin(*[spacing * (1 - side) / 2 for side in voxels.shape[::-1]])
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(voxels.ravel()))
    return image


def make_mapper(scene: Scene, voxels: Any, threads: int) -> Any:
    if sys.argv[1] == "cpu":
        mapper = vtk.vtkFixedPointVolumeRayCastMapper()
        mapper.SetNumberOfThreads(threads)
    else:
        mapper = vtk.vtkGPUVolumeRayCastMapper()
    mapper.SetInputData(make_image(voxels))
    mapper.AutoAdjustSampleDistancesOff()
    mapper.SetSampleDistance(1)
    mapper.SetImageSampleDistance(1)
    if scene.maximum:
        mapper.SetBlendModeToMaximumIntensity()
    return mapper


def make_look(scene: Scene) -> Any:
    colors, opacities = vtk.vtkColorTransferFunction(), vtk.vtkPiecewiseFunction()
    for value, red, green, blue, opacity in scene.points:
        colors.AddRGBPoint(value, red, green, blue)
        opacities.AddPoint(value, opacity)
    look = vtk.vtkVolumeProperty()
    look.SetColor(colors)
    look.SetScalarOpacity(opacities)
    look.SetScalarOpacityUnitDistance(1)
    look.SetInterpolationTypeToLinear()
    look.SetShade(scene.lit)
    look.SetAmbient(0.2)
    look.SetDiffuse(1)
    look.SetSpecular(1)
    look.SetSpecularPower(128)
    return look


def add_pet(scene: Scene, mapper: Any) -> Any:
    both = vtk.vtkMultiVolume()
    both.SetMapper(mapper)
    mapper.SetInputDataObject(1, make_image(np.load(sys.argv[-3][:-4] + "-pet.npy"), PET_SPACING))
    for port, points in enumerate([scene.points, HEAT]):
        volume = vtk.vtkVolume()
        volume.SetProperty(make_look(replace(scene, points=points)))
        both.SetVolume(volume, port)
    return both


def start(scene: Scene, voxels: Any, threads: int) -> Callable[[Vector], Any]:
    volume, renderer, window = vtk.vtkVolume(), vtk.vtkRenderer(), vtk.vtkRenderWindow()
    volume.SetMapper(make_mapper(scene, voxels, threads))
    volume.SetProperty(make_look(scene))
    renderer.AddVolume(add_pet(scene, volume.GetMapper()) if scene.extra == "pet" else volume)
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)
    window.SetSize(scene.size, scene.size)
    window.AddRenderer(renderer)
    camera = renderer.GetActiveCamera()
    camera.SetParallelProjection(not scene.perspective)
    camera.SetParallelScale(scene.view_height / 2)
    camera.SetViewAngle(FIELD_OF_VIEW)

    def draw(toward_eye: Vector) -> Any:
        camera.SetPosition(*[scene.distance() * c for c in toward_eye])
        camera.SetViewUp(0, 0, 1)
        renderer.ResetCameraClippingRange()
        window.Render()
        pixels = vtk.vtkUnsignedCharArray()
        window.GetRGBACharPixelData(0, 0, scene.size - 1, scene.size - 1, 0, pixels, 0)
        return numpy_support.vtk_to_numpy(pixels).reshape(scene.size, scene.size, 4)[::-1, :, :3]

    return draw


if __name__ == "__main__":
    run_peer(start)
