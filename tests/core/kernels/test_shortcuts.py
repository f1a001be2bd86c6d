import numba
import numpy as np
import pytest
from numba.core import lowering

from robust_core.kernels import folders, shortcuts
from robust_core.kernels.compiling import inner_kernel, kernel


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setattr(folders, "cache_folder", lambda: None)


def stir(cube, row, index):
    cube[index, -1, 1] = row[index] + 2.75
    cube[1, index, index] += cube[-2, 0, np.uint8(3)]
    row[-1] = cube[0, 1, index]
    return cube[index, 2][1], row[np.int8(index)]


@pytest.mark.parametrize(
    ("cube_type", "row_type", "order"),
    [(np.int32, np.float32, "C"), (np.float64, np.bool_, "C"), (np.int64, np.uint8, "F")],
)
def test_items_are_read_and_written_as_numpy_does(cube_type, row_type, order):
    compiled = kernel(stir)
    for index in range(-2, 2):
        cube = np.arange(24).reshape(2, 3, 4).astype(cube_type, order)
        row = np.array([3, 0, 5]).astype(row_type)
        twins = cube.copy(), row.copy()
        assert compiled(cube, row, index) == stir(*twins, index)
        assert (cube == twins[0]).all() and (row == twins[1]).all()


@pytest.mark.skipif(numba.version_info.short > shortcuts.NEWEST_TESTED, reason="a newer numba")
def test_a_callee_is_compiled_once_and_has_no_machine_code_of_its_own():
    assert shortcuts.are_available(), "numba has changed, and a first run takes twice as long"

    @inner_kernel
    def times(number, factor):
        if factor < 0:
            raise ValueError("negative")
        return number * factor

    caller = kernel(lambda number: times(number, 2) + times(number, 3) + times(1, number))
    assert caller(7) == 42
    (result,) = times.as_callee.overloads.values()
    assert not result.library.get_pointer_to_function(result.fndesc.mangled_name)
    with pytest.raises(ValueError, match="negative"):
        caller(-1)


def test_a_programs_own_numba_functions_are_left_alone():
    before = dict(vars(lowering.Lower))
    assert kernel(lambda size: np.full(size, np.int16(2)))(3).tolist() == [2, 2, 2]
    assert dict(vars(lowering.Lower)) == before
    theirs = numba.njit(fastmath=True, error_model="numpy")(lambda n: np.full(n, np.int16(4)))
    assert theirs(2).tolist() == [4, 4]


@pytest.mark.parametrize(
    "change", [("_ALSO_USED", ("lowering:Lower.gone", "gone:Lower")), ("NEWEST_TESTED", (0, 1))]
)
def test_kernels_compile_with_a_numba_that_lacks_a_private_part_or_is_newer(monkeypatch, change):
    monkeypatch.setattr(shortcuts, *change)
    assert not shortcuts.are_available()
    double = inner_kernel(lambda number: 2 * number)
    assert kernel(lambda row: double(row[-1]))(np.arange(5)) == 8
