import numpy as np
import pytest

from bayes_ur.frequentist.intervals.inversion import invert

GRID = np.linspace(-5, 5, 12)


@pytest.mark.parametrize("costly", [False, True])
def test_finds_each_piece_of_a_disconnected_set(costly):
    pieces = invert(lambda x: (x**2, 1.0, 4.0), GRID, costly=costly).pieces
    # Cells are cut until the margins are near 0.02, and interpolation across those errs by their square.
    assert np.array(pieces) == pytest.approx(np.array([(-2, -1), (1, 2)]), abs=1e-4)


def test_finds_a_set_that_lies_between_two_grid_points():
    pieces, zero = invert(lambda x: (1e4 * (0.1 - x), -2.0, 2.0), GRID, find_zero=True)
    assert (*pieces[0], zero) == pytest.approx((0.0998, 0.1002, 0.1), abs=1e-12)  # a line is interpolated exactly


@pytest.mark.parametrize("costly", [False, True])
def test_locates_a_jump(costly):
    pieces = invert(lambda x: (-np.floor(x - 0.3), -1.5, 1.5), GRID, costly=costly).pieces
    assert pieces[0] == pytest.approx((-0.7, 2.3), abs=3e-6)  # each of eight rounds leaves a fifth of a cell at most


@pytest.mark.parametrize(
    ("margins", "holds", "pieces"),
    [
        ([1, -0.1, 0.1, 0.1, -1], True, 1),  # a shallow gap closes
        ([1, -0.1, -0.1, 0.1, -1], False, 1),  # but a weak island does not overrule the test of 1
        ([1, -0.1, -0.1, 1, -1], True, 1),
        ([1, -1, -1, 1, -1], False, 2),  # and what lies beyond the noise stays
        ([1, -1, 0.1, -1, -1], True, 2),
    ],
)
def test_noise_makes_no_islands(margins, holds, pieces):
    grid = np.array([0.5, 0.75, 1, 1.25, 1.5])
    found = invert(lambda x: (np.interp(x, grid, margins), 0.0, 9.0), grid, noise=0.25).pieces
    assert (any(lower <= 1 <= upper for lower, upper in found), len(found)) == (holds, pieces)


def test_an_infinite_end_shares_its_neighbours_verdict():
    assert invert(lambda x: (-x, -np.inf, 2.0), np.r_[-np.inf, GRID, np.inf]).pieces == [(pytest.approx(-2), np.inf)]


def test_an_undefined_statistic_rejects():
    assert invert(lambda x: (np.full_like(x, np.nan), -2.0, 2.0), GRID).pieces == []


def test_a_large_test_is_called_in_blocks_with_the_same_result():
    sizes = []

    def test(x):
        sizes.append(len(x))
        return x**3, -2.0, 2.0

    assert invert(test, GRID, size=2**16).pieces == invert(lambda x: (x**3, -2.0, 2.0), GRID).pieces
    assert max(sizes) == 2
