"""Volumes whose values are known at every point. Their boxes are centred on the origin."""

import numpy as np

HOSTILE = "</script><img src=x onerror=\"hit=1\"> & '{{data}}' <!--"
SHAPE = (25, 31, 21)
AFFINE = np.array([[2, 0, 0, -24], [0, 2, 0, -30], [0, 0, 2, -20], [0, 0, 0, 1.0]])
X, Y, Z = np.meshgrid(*[2.0 * (np.arange(n) - n // 2) for n in SHAPE], indexing="ij")


def body():
    """A ball with a radius of 18 mm, in which the value is 500 + 10x + 5y + 2z."""
    return np.where(X**2 + Y**2 + Z**2 <= 18**2, 500 + 10 * X + 5 * Y + 2 * Z, 0).astype(np.int16)


def halves():
    """Label 1 is the right half of the ball, and label 2 the left."""
    return np.where(body() > 0, np.where(X > 0, 1, 2), 0).astype(np.uint8)


def spot():
    """A signed map with a NaN in it, and the matrix of its coarse, turned grid."""
    i, j, k = np.indices((9, 9, 9)) - 4
    values = (6 * i * np.exp(-(i**2 + j**2 + k**2) / 5)).astype(np.float32)
    values[5, 5, 4] = np.nan
    cos, sin = 4 * np.cos(0.3), 4 * np.sin(0.3)
    affine = np.array([[cos, -sin, 0, 0], [sin, cos, 0, 0], [0, 0, 4, 0], [0, 0, 0, 1]])
    affine[:3, 3] = -affine[:3, :3] @ [4, 4, 4]
    return values, affine
