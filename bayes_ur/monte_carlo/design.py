"""A process whose persistence is known, and the one simulator of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_count, check_number, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits.profile import Profile
from bayes_ur.monte_carlo import events, shocks
from bayes_ur.monte_carlo.dynamics import CIRCLE, Filter, arma_filter, decay, roots
from bayes_ur.monte_carlo.real_shocks import RealShocks

Coefficients = float | Sequence[float]

_LONGEST = 10_000_000
# Each feature has random numbers of its own, so that adding it to a design changes nothing else in the series.
_STREAMS = {"shocks": 0, "methods": 1, "gaps": 2, "volatility": 3, "shifts": 4, "volatility_break": 5}


@dataclass(frozen=True, kw_only=True, repr=False)
class Design:
    """A process to simulate:

        y[t] = intercept + slope·t + curvature·t² + shifts + u[t] + additive outlier,    t = 1 … n
        u[t] = root·u[t−1] + v[t],    or Σ ar[j]·u[t−1−j] + v[t]
        v[t] = Σ error_ar[j]·v[t−1−j] + e[t] + Σ error_ma[j]·e[t−1−j]
        e[t] = σ[t]·ε[t] + innovative outlier

    `errors` is the law of ε, scaled to variance 1: "normal", "t3" or any other "t<ν>", "chi2_4" or any other
    "chi2_<ν>", "double_exponential", "lognormal" or "mixture", which `mixture=(share, sd)` contaminates.
    `additive_outliers` and `innovative_outliers` are shares of the periods; the outliers come in runs of `patch`,
    and are `outlier_size` times a "normal", "cauchy" or "fixed" (±1) draw.

    σ is 1, unless `garch=(α, β)`, `arch=(α₁, …)` or `stochastic_volatility=(persistence, sd)` lets it cluster around
    a mean square of 1. The last makes log σ² an AR(1) with normal shocks of that sd. `volatility_break` multiplies σ
    from `volatility_break_at` on. `Design.like` takes both σ and ε from a real series, and keeps them in `shocks_of`.

    `level_shift` and `slope_shift` are the sizes of breaks in the mean, one or a list of each, which happen together
    at `shift_at`. Such a date is the first position of the new regime, counted from 0 as `breaks=` counts it, or
    "random", which leaves each regime a tenth of the periods. Without dates, the breaks are evenly spaced.

    A "zero" start has u = v = e = 0 before t = 1, and with a number for `start`, u stood at that number instead. A
    "stationary" one has run for ever, except that a unit or explosive root, which has no stationary state, starts
    from zero.

    `missing` is the share of the values that are missing at random, and `missing_block` the share that is missing in
    one block at a random place. They are NaN, and never the first or the last value.

    >>> design = Design(root=0.9, n=100, errors="t3", error_ma=-0.5)
    >>> design.rho, design.largest_root
    (0.8, 0.9)
    """

    root: float | None = None
    ar: Coefficients = ()
    n: int = 100
    intercept: float = 0.0
    slope: float = 0.0
    curvature: float = 0.0
    start: Literal["stationary", "zero"] | float = "stationary"
    error_ar: Coefficients = ()
    error_ma: Coefficients = ()
    errors: str = "normal"
    mixture: Sequence[float] = (0.05, 10.0)
    shocks_of: RealShocks | None = None
    garch: Sequence[float] = ()
    arch: Coefficients = ()
    stochastic_volatility: Sequence[float] = ()
    volatility_break: float = 1.0
    volatility_break_at: events.When = None
    additive_outliers: float = 0.0
    innovative_outliers: float = 0.0
    outlier_size: float = 5.0
    outlier_law: Literal["normal", "cauchy", "fixed"] = "normal"
    patch: int = 1
    level_shift: Coefficients = ()
    slope_shift: Coefficients = ()
    shift_at: events.When = None
    missing: float = 0.0
    missing_block: float = 0.0
    label: str | None = None

    def __post_init__(self) -> None:
        for name, value in _checked_fields(self).items():
            object.__setattr__(self, name, value)
        for check in (_check_dynamics, _check_shocks, _check_events):
            check(self)

    @classmethod
    def like(cls, y: Any, *, trend: str = "c", **settings: Any) -> "Design":
        """A design with the shocks and the volatility of a real series, in which the true ρ is known.

        The residuals e of a long autoregression of `y` give a scale s, their mean size over 25 periods. A simulated
        shock is s[t] times a draw from the centred e/s, so it has the series' own volatility, tails and skew.

        Parameters
        ----------
        y
            The series. Missing values are passed over.
        trend
            The trend terms of its autoregression, as in `compare`.
        **settings
            Any fields of a `Design`. Without `root` or `ar`, the dynamics are those that `rlrt` estimates for `y`.
            Without `n`, the length is that of `y`.

        Returns
        -------
        Design
            For `simulate` and `study`.

        Examples
        --------
        >>> import bayes_ur as bu
        >>> Design.like(bu.datasets.nile(), root=0.9).name
        'root=0.9, n=100, shocks_of=nile'
        """
        sample = make_sample(y, trend=trend, missing="span")
        own: dict[str, Any] = {"n": sample.length, "shocks_of": RealShocks.of(sample)}
        if not settings.keys() & {"root", "ar"}:
            own["ar"] = _estimated_ar(sample)
        return cls(**own | settings)

    @cached_property
    def rho(self) -> float:
        """The true sum of the AR coefficients; under MA errors, of the infinite autoregression.

        Additive outliers do not change it: they are errors in recording the process, whose persistence is wanted.
        """
        gap = (1 - np.sum(_level_ar(self))) * (1 - np.sum(self.error_ar)) / (1 + np.sum(self.error_ma))
        return round(float(1 - gap), 10)  # so that a unit root is exactly 1, as the end of an interval is

    @cached_property
    def largest_root(self) -> float:
        """The true AR root of largest modulus, `error_ar` included; its modulus if it is complex.

        A root that the moving average cancels is no root of the process.
        """
        found = [*roots(_level_ar(self)), *roots(self.error_ar)]
        for factor in roots(np.negative(self.error_ma)):
            if factor in found:
                found.remove(factor)
        largest = max(found, key=lambda root: (abs(root), root.real), default=0j)
        return float(abs(largest) if largest.imag else largest.real)

    @property
    def name(self) -> str:
        """The label, or else the settings that differ from their defaults."""
        return self.label or ", ".join(f"{name}={_brief(value)}" for name, value in _settings(self).items())

    def __repr__(self) -> str:
        return f"Design({', '.join(f'{name}={value!r}' for name, value in _settings(self).items())})"


def simulate(design: Design, *, seed: int | None = None, replication: int = 0) -> Floats:
    """One series of the design. Each `replication` of a seed is independent, and is the series that `study` uses.

    >>> simulate(Design(root=1, n=50), seed=1, replication=7).shape
    (50,)
    """
    if not isinstance(design, Design):
        raise InputError(f"simulate needs one Design, such as Design(root=0.9, n=100), not {design!r}.")
    draws = partial(stream, resolve_seed(seed), check_count("replication", replication, 0))
    rng, dynamics, n = np.random.default_rng(draws("shocks")), _filter(design), design.n

    def outliers(size: int, share: float) -> Floats | float:
        if not share:
            return 0.0
        return design.outlier_size * shocks.draw_outliers(rng, size, share, design.patch, design.outlier_law)

    size = dynamics.run_in + n
    level = dynamics(_shocks(design, size, rng, draws) + outliers(size, design.innovative_outliers))
    if not isinstance(design.start, str):
        level += decay(design.start, _level_ar(design), n)
    y = _mean(design, draws) + level + outliers(n, design.additive_outliers)
    if design.missing or design.missing_block:
        y[events.draw_gaps(np.random.default_rng(draws("gaps")), n, *_gap_counts(design))] = np.nan
    return y


def stream(seed: int, replication: int, purpose: str) -> np.random.SeedSequence:
    """The random numbers that a replication has for one purpose."""
    return np.random.SeedSequence(seed, spawn_key=(replication, _STREAMS[purpose]))


def _shocks(design: Design, size: int, rng: np.random.Generator, draws: Callable[[str], Any]) -> Floats:
    """σ·ε for `size` periods, of which the last n are the series' own."""
    alpha, beta = (design.garch[:1], design.garch[1]) if design.garch else (design.arch, 0.0)
    if design.shocks_of:
        errors = design.shocks_of.draw(rng, size, design.n)
    else:
        errors = shocks.draw_errors(rng, shocks.run_in(alpha, beta) + size, design.errors, tuple(design.mixture))
    if alpha:
        errors = shocks.cluster_volatility(errors, np.array(alpha), beta)[-size:]
    if design.stochastic_volatility:
        errors *= shocks.draw_volatility(
            np.random.default_rng(draws("volatility")), size, *design.stochastic_volatility
        )
    if design.volatility_break != 1:
        dates = np.random.default_rng(draws("volatility_break"))
        (at,) = events.break_positions(dates, design.volatility_break_at, 1, design.n)
        errors[at - design.n :] *= design.volatility_break
    return errors


def _mean(design: Design, draws: Callable[[str], Any]) -> Floats:
    n = design.n
    time = np.arange(1.0, n + 1)
    mean = design.intercept + design.slope * time + design.curvature * time**2
    if count := _shift_count(design):
        starts = events.break_positions(np.random.default_rng(draws("shifts")), design.shift_at, count, n)
        mean += events.steps(design.level_shift, starts, n) + events.steps(design.slope_shift, starts, n).cumsum()
    return mean


def _estimated_ar(sample: Sample) -> list[float]:
    """The AR coefficients of the restricted likelihood, to four decimals. A unit root stays exact."""
    profile = Profile(sample)
    later = profile.ar(profile.estimate)[1:].round(4)
    return [round(round(profile.estimate, 4) - later.sum(), 4), *later]


def _level_ar(design: Design) -> Any:
    return design.ar if design.root is None else (design.root,)


def _filter(design: Design) -> Filter:
    return arma_filter(_level_ar(design), design.error_ar, design.error_ma, stationary=design.start == "stationary")


def _shift_count(design: Design) -> int:
    return max(np.size(design.level_shift), np.size(design.slope_shift))


def _gap_counts(design: Design) -> tuple[int, int]:
    return round(design.missing * design.n), round(design.missing_block * design.n)


def _settings(design: Design) -> dict[str, Any]:
    """The settings that differ from their defaults, and n. Checkpoints know a design by them, in this order."""
    values = ((field, getattr(design, field.name)) for field in fields(design))
    return {field.name: value for field, value in values if value != field.default or field.name == "n"}


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return _brief(value[0]) if len(value) == 1 else f"({', '.join(map(_brief, value))})"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _checked_fields(design: Design) -> dict[str, Any]:
    """Each setting checked by itself, as plain numbers and tuples, so that equal designs compare equal."""

    def numbers(name: str, low: float = -math.inf, ends: str = "()") -> tuple[float, ...]:
        value = getattr(design, name)
        listed = () if value is None else np.array(value, dtype=object, ndmin=1)
        return tuple(check_number(name, number, low, ends=ends) for number in listed)

    if isinstance(design.start, str):
        check_choice("start, unless it is a number,", design.start, ("stationary", "zero"))
    check_choice("outlier_law", design.outlier_law, shocks.OUTLIER_LAWS)
    n = check_count("n", design.n, 1, _LONGEST)
    return {
        "root": None if design.root is None else check_number("root", design.root),
        "n": n,
        "start": design.start if isinstance(design.start, str) else check_number("start", design.start),
        "volatility_break": check_number("volatility_break, a ratio of sds,", design.volatility_break, 0, 1e6),
        "patch": check_count("patch", design.patch, 1, n),
        "outlier_size": check_number("outlier_size", design.outlier_size, 0),
        "label": None if design.label is None else str(design.label),
        **{name: check_number(name, getattr(design, name)) for name in ("intercept", "slope", "curvature")},
        **{name: numbers(name) for name in ("ar", "error_ar", "error_ma", "level_shift", "slope_shift")},
        **{name: events.checked_when(name, getattr(design, name), n) for name in ("shift_at", "volatility_break_at")},
        **{name: numbers(name, 0, "[)") for name in ("mixture", "garch", "arch", "stochastic_volatility")},
        **{
            name: check_number(f"{name}, a share of the periods,", getattr(design, name), 0, 1, ends="[)")
            for name in ("additive_outliers", "innovative_outliers", "missing", "missing_block")
        },
    }


def _check_dynamics(design: Design) -> None:
    """Refuse a process that has no true ρ, or that cannot be simulated."""
    if (design.root is None) == (not design.ar):
        raise InputError("Give either root=, as in Design(root=0.9), or the AR coefficients, as in ar=[1.3, -0.4].")
    for name, ar in (("error_ar", design.error_ar), ("error_ma", np.negative(design.error_ma))):
        if np.any(np.abs(roots(ar)) >= CIRCLE):
            raise InputError(f"{name} has a root on or outside the unit circle. Keep a single one within (−1, 1).")
    if design.n * math.log10(max(1, abs(design.largest_root))) > 250:
        raise InputError(f"A root of {design.largest_root:g} overflows within {design.n} periods. Lower it, or n.")
    if _filter(design).run_in > _LONGEST:
        raise InputError('This root is too near 1 for a stationary start. Use start="zero", or a unit root.')


def _check_shocks(design: Design) -> None:
    """Refuse settings of the shocks that contradict one another, or that would be ignored."""
    if not isinstance(design.shocks_of, RealShocks | None):
        raise InputError("Take the shocks of a series with Design.like(y, root=0.9), and not with shocks_of=.")
    if design.shocks_of and (own := _settings(design).keys() & {"errors", "garch", "arch", "stochastic_volatility"}):
        raise InputError(f"The shocks and their volatility are those of {design.shocks_of}, so leave out {min(own)}=.")
    if len(design.mixture) != 2 or design.mixture[0] >= 1:
        raise InputError(f"mixture is (share, sd), as in (0.05, 10), not {design.mixture!r}.")
    if design.mixture != Design.mixture and design.errors != "mixture":
        raise InputError('mixture= has no effect without errors="mixture".')
    shape = ("outlier_size", "outlier_law", "patch")
    if not (design.additive_outliers or design.innovative_outliers) and _settings(design).keys() & shape:
        raise InputError(f"{', '.join(shape)} have no effect without additive_outliers= or innovative_outliers=.")
    if len(design.garch) not in (0, 2) or (design.garch and design.arch):
        raise InputError("Give either garch=(α, β), as in (0.15, 0.8), or arch=(α₁, …). The intercept is implied.")
    has_variance = shocks.degrees_of_freedom(design.errors) > 2
    if (design.garch or design.arch) and not (has_variance and np.sum(design.garch or design.arch) < 1 - 1e-6):
        raise InputError("garch and arch need a finite variance: coefficients that sum to less than 1, and ν above 2.")
    if design.stochastic_volatility:
        if len(volatility := design.stochastic_volatility) != 2 or volatility[0] >= 1 or not 0 < volatility[1] <= 5:
            raise InputError(
                "stochastic_volatility is (persistence, sd) of the log variance, as in (0.95, 0.3), with a "
                f"persistence below 1 and an sd above 0 and up to 5, not {volatility!r}."
            )
        if design.garch or design.arch:
            raise InputError("Give one of garch=, arch= and stochastic_volatility=.")


def _check_events(design: Design) -> None:
    """Refuse breaks and gaps that do not fit into the series, or that would be ignored."""
    n, shifts = design.n, _shift_count(design)
    if {np.size(design.level_shift), np.size(design.slope_shift)} - {0, shifts}:
        raise InputError("level_shift and slope_shift happen together, so give as many of each, with 0 for none.")
    for name, count, cause in (
        ("shift_at", shifts, "level_shift= or slope_shift="),
        ("volatility_break_at", int(design.volatility_break != 1), "volatility_break="),
    ):
        if count:
            events.check_room(name, getattr(design, name), count, n)
        elif getattr(design, name) is not None:
            raise InputError(f"{name} has no effect without {cause}.")
    counts = _gap_counts(design)
    for name, count in zip(("missing", "missing_block"), counts, strict=True):
        if getattr(design, name) and not count:
            raise InputError(f"{name}={getattr(design, name):g} is less than one of {n} values. Raise it, or n.")
    if any(counts) and sum(counts) > n - 2:
        raise InputError("missing and missing_block must leave the first and the last value. Lower them.")
