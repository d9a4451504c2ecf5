"""Names for the annotations of the overrides.

The introspected classes exist only at run time, so here they are all Any. In the stubs that
make_stubs.py writes, each stands for the class or the union that it is named after.
"""

from typing import Any

VlxBuffer = Any
VlxCancellable = Any
VlxImageLike = Any
VlxMeasurement = Any
VlxMeasurementKindLike = Any
VlxNumbers = Any
VlxNumpyArray = Any
VlxPath = Any
VlxSequence = Any
VlxStatisticsRow = Any
VlxVolume = Any
VlxVolumeSource = Any
