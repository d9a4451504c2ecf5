"""Buffer.from_numpy() and to_numpy(), checked against the buffer's own get_value()."""

import numpy as np
import pytest
from gi.repository import Volumex

STORED = {
    "u1": "u1", "i1": "i1", "u2": "u2", "i2": "i2", "u4": "u4", "i4": "i4", "f4": "f4",
    "?": "u1", "f2": "f4", "f8": "f4", "g": "f4", "i8": "i4", "u8": "u4",
}
LAYOUTS = {
    "plain": lambda a: a,
    "fortran": np.asfortranarray,
    "reversed": lambda a: a[::-1, ::-1, ::-1],
    "every other": lambda a: a[::2, 1::3, ::2],
    "axes turned": lambda a: np.moveaxis(a, 0, 2),
    "broadcast": lambda a: np.broadcast_to(a[:1, :, :1], a.shape),
    "swapped": lambda a: a.astype(a.dtype.newbyteorder()),
}


def noise(shape, dtype):
    return np.random.default_rng(1).integers(0, 2 if dtype == "?" else 100, shape).astype(dtype)


def check(array, stored):
    buffer = Volumex.Buffer.from_numpy(array)
    size = buffer.get_size_z(), buffer.get_size_y(), buffer.get_size_x()
    assert size == array.shape[:3]
    assert buffer.get_bytes().get_data() == array.astype(stored).tobytes()
    z, y, x = size[0] - 1, size[1] // 2, size[2] // 3
    assert buffer.get_value(x, y, z, 0) == np.ravel(array[z, y, x])[0]
    back = buffer.to_numpy()
    assert back.dtype == stored and back.shape == array.shape and np.array_equal(back, array)


@pytest.mark.parametrize("dtype", STORED)
def test_each_type_in_each_layout(dtype):
    for layout in LAYOUTS.values():
        check(layout(noise((5, 7, 9), dtype)), STORED[dtype])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_arrays_of_many_pieces(layout):
    for shape in [(141, 150, 131), (2, 701, 333, 3), (1, 2, 65535, 4), (1, 1, 1)]:
        array = LAYOUTS[layout](noise(shape, "i2"))
        if array.size > 0:
            check(array, "i2")


def test_wide_label_ids_stay_exact():
    check(np.array([[[0, 2**32 - 1, 2**24 + 1]]], "i8"), "u4")
    check(np.array([[[-2**31, 2**31 - 1, 2**24 + 1]]], "i8"), "i4")


def test_non_finite_values_are_kept():
    array = np.array([[[np.nan, np.inf, -np.inf, 1e-300]]])
    assert np.array_equal(Volumex.Buffer.from_numpy(array).to_numpy().ravel(),
                          [np.nan, np.inf, -np.inf, 0], equal_nan=True)


def test_arrays_and_buffers_share_nothing():
    array = np.zeros((2, 2, 2), "u1")
    buffer = Volumex.Buffer.from_numpy(array)
    array += 1
    buffer.to_numpy()[:] = 2
    assert buffer.get_value(0, 0, 0, 0) == 0


def test_values_are_real_unless_stored_ones_are_asked_for():
    buffer = Volumex.Buffer.from_numpy(np.array([[[0, 65535]]], "u2"))
    buffer.set_properties(value_scale=0.5, value_offset=-1024)
    assert buffer.to_numpy().tolist() == [[[-1024, 31743.5]]]
    assert buffer.to_numpy(stored=True).tolist() == [[[0, 65535]]]


def test_an_empty_buffer_gives_an_empty_array():
    assert Volumex.Buffer().to_numpy().size == 0


def test_spacing_is_x_y_z_and_only_a_matrix_orients():
    array = np.zeros((2, 3, 4), "u1")
    spaced = Volumex.Buffer.from_numpy(array, spacing=(0.5, 1, 3))
    assert tuple(spaced.get_spacing()) == (0.5, 1, 3) and not spaced.get_oriented()
    matrix = np.array([[0, -2, 0, 10], [1, 0, 0, 20], [0, 0.5, 3, 30], [0, 0, 0, 1]])
    placed = Volumex.Buffer.from_numpy(array, matrix=matrix)
    assert placed.get_matrix() == matrix.ravel().tolist() and placed.get_oriented()


@pytest.mark.parametrize("array, options, kind, words", [
    (np.zeros(4), {}, ValueError, "z, y, x"),
    (np.zeros((4, 4)), {}, ValueError, r"array\[None\]"),
    (np.zeros((1,) * 5), {}, ValueError, "shape"),
    (np.zeros((2, 2, 2, 5)), {}, ValueError, "1 to 4 components"),
    (np.zeros((0, 2, 2)), {}, ValueError, "no voxels"),
    (np.zeros((1, 1, 1), complex), {}, TypeError, "complex"),
    (np.zeros((1, 1, 1), object), {}, TypeError, "object"),
    (np.array([[["a"]]]), {}, TypeError, "integers or real"),
    (np.array([[[-1, 2**31]]]), {}, ValueError, "32-bit"),
    (np.array([[[1e300]]]), {}, ValueError, "too large"),
    (np.zeros((1, 1, 1)), {"spacing": (1, 1)}, ValueError, "x, y, z"),
    (np.zeros((1, 1, 1)), {"spacing": (1, 0, 1)}, ValueError, "(?i)spacing"),
    (np.zeros((1, 1, 1)), {"matrix": np.eye(3)}, ValueError, "4×4"),
    (np.zeros((1, 1, 1)), {"matrix": np.diag([1, 0, 1, 1])}, ValueError, "matrix"),
    (np.zeros((1, 1, 1)), {"matrix": np.eye(4), "spacing": 1}, ValueError, "not both"),
])
def test_the_rest_is_a_clear_exception(array, options, kind, words):
    with pytest.raises(kind, match=words):
        Volumex.Buffer.from_numpy(array, **options)
