"""The search for the highest point of the restricted likelihood."""

from scipy.optimize import minimize_scalar

from bayes_ur.core.pacf import stable_range
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.restricted import Profile

_NEGLIGIBLE = 7.0  # a fall in the log likelihood that no level accepts: the 99.9% point is 5.4


def unit_root_ratio(sample: Sample) -> tuple[float, float]:
    """The estimate of ρ, and the likelihood ratio statistic for ρ = 1."""
    profile = Profile(sample)
    estimate, _ = maximum(profile, sample)
    return estimate, 2 * (profile(estimate) - profile(1.0))


def maximum(profile: Profile, sample: Sample) -> tuple[float, list[float]]:
    """The highest point of the profile, and a grid that spans every value of ρ with some likelihood."""
    floor = stable_range(sample.order)[0]
    centre = min(max(least_squares(sample).rho, floor * (1 - 1 / sample.n)), 1.0)
    step = max(least_squares(sample).std_error, 1e-12)
    grid, best = [centre], profile(centre)
    while grid[-1] > floor and profile(grid[-1]) > best - _NEGLIGIBLE:
        grid.append(max(grid[-1] - max(step, (centre - grid[-1]) / 2), floor))
        best = max(best, profile(grid[-1]))
    grid.reverse()
    # There can be a second mode near the unit root, so go all the way there, in steps that shrink as it nears.
    while grid[-1] < 1:
        stride = min(max(step, (grid[-1] - centre) / 2), (1 - grid[-1]) / 2 + 0.5 / sample.n)
        grid.append(min(grid[-1] + stride, 1.0))
        profile(grid[-1])
    heights = [profile(rho) for rho in grid]
    at = heights.index(max(heights))
    left, right = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
    if grid[at] == 1 and profile(1 - 1e-3 * (1 - left)) <= heights[at]:
        return 1.0, grid
    # Search in the distance from the best grid point, since the search's tolerance is relative.
    offset = minimize_scalar(
        lambda offset: -profile(grid[at] + float(offset)),
        bounds=(left - grid[at], right - grid[at]),
        method="bounded",
        options={"xatol": 1e-4 * (right - left)},
    ).x
    return max(grid[at], grid[at] + float(offset), key=profile), grid
