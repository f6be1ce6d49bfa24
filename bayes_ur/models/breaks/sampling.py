"""From a sample to draws of the model with breaks at unknown dates.

    y[t] = d[t] + Σ over k ≤ K of (δ[k] + γ[k]·(t − T[k] + 1))·1{t ≥ T[k]} + u[t]

u is the plain model's autoregression. Short pilot runs, held at each count K, sketch where the dates and φ lie given
that count. The chains then jump between the sketches. A poor sketch makes them slower, and never wrong.
"""

import os

import numpy as np
from scipy.ndimage import gaussian_filter1d

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.chains import NO_MODES, Chain, advance, stages
from bayes_ur.models.breaks.jumps import Modes
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.problem import BreakModel, LogPacfPrior, PriorTables, State, make_model, tabulate
from bayes_ur.models.breaks.sweep import Trace, empty_trace
from bayes_ur.models.laws import Law
from bayes_ur.render.progress import reporting

_SHORTEST_PILOT = 40


def sample_breaks(
    sample: Sample,
    prior: BreakPrior,
    *,
    log_pacf_prior: LogPacfPrior,
    nu: Law | None,
    sigma_floor: float,
    draws: int,
    tune: int,
    chains: int,
    seed: int,
    cores: int | None = 1,
    progress: bool | None = False,
) -> dict[str, np.ndarray]:
    """Draws by chain and draw, in the units of the standardised series. They do not depend on `cores`.

    `log_pacf_prior` takes values (any number × order) to their log prior densities, lag by lag. `nu` is None for
    Gaussian errors. Each break has a column of "break_position", "break_shift" and, under a trend, "break_slope", in
    order of date. A column that a draw does not use holds the position `sample.length` and the size 0.
    "rho_without_breaks" comes from chains of its own, since the others may never be without one.
    """
    prior.require_room(sample)
    model, to_terms = make_model(sample, prior, sigma_floor)
    priors, generator = tabulate(log_pacf_prior, sample.order, nu), np.random.default_rng(seed)
    pilots = [
        _pilot(sample, model, priors, count, first_pacf, max(tune // 4, _SHORTEST_PILOT), *generator.spawn(1))
        for count in range(prior.max_breaks + 1)
        for first_pacf in (0.0, 1 - 1 / sample.length)
    ]
    modes = Modes._make(map(np.array, zip(*(_sketch(pilot, priors) for pilot in pilots), strict=True)))

    def chain(model: BreakModel, pilot: int) -> Chain:
        state = pilots[pilot].state.copy()
        return Chain(model, state, empty_trace(model, state, tune + draws), *generator.spawn(1))

    # Chains start by turns without a break near a unit root, and with all the breaks and little persistence.
    free = [chain(model, (1, -2, -1, 2)[number % 4]) for number in range(chains)]
    unbroken = [chain(pilots[0].model, number % 2) for number in range(chains)]
    with reporting("Sampling", 2 * len(stages(free[0])), progress) as report:
        advance(free, priors, modes, cores or os.cpu_count() or 1, report)
        advance(unbroken, priors, NO_MODES, cores or os.cpu_count() or 1, report)

    kept = Trace._make(np.stack(parts)[:, tune:] for parts in zip(*(each.trace for each in free), strict=True))
    if not np.isfinite(kept.lp).all():
        raise InputError(
            f"The search for breaks in {sample.name} was defeated by rounding error, as when the series is nearly "
            "exact or has a wild value. Try a lower order, or give the dates of the breaks."
        )
    sizes = kept.sizes.reshape(chains, draws, prior.max_breaks, -1)
    found = {
        "pacf": kept.pacf,
        "terms": kept.terms @ to_terms,
        "sigma": kept.sigma,
        "break_count": (kept.dates < sample.length).sum(axis=-1),
        "break_position": kept.dates,
        "break_shift": sizes[..., 0],
        "lp": kept.lp,
        "rho_without_breaks": 1 - (1 - np.stack([each.trace.pacf[tune:] for each in unbroken])).prod(axis=-1),
    }
    found |= {"nu": kept.nu} if nu else {}
    found |= {"break_slope": sizes[..., 1]} if sample.terms.degree > 0 else {}
    return found | ({"gaps": kept.gaps + kept.terms @ model.basis[:, model.gaps]} if sample.has_gaps else {})


def _pilot(
    sample: Sample,
    model: BreakModel,
    priors: PriorTables,
    count: int,
    first_pacf: float,
    sweeps: int,
    rng: np.random.Generator,
) -> Chain:
    """A run that is held at `count` breaks, and starts with them evenly spaced."""
    dates = np.full(len(model.log_set_prior) - 1, sample.length)
    dates[:count] = np.arange(1, count + 1) * sample.length // (count + 1)
    wanted = np.append(first_pacf, np.zeros(sample.order - 1))
    distances = np.where(np.isfinite(priors.log_densities), np.abs(priors.grid - wanted[:, None]), np.inf)
    pacf = priors.grid[np.argsort(distances, axis=1)[:, 2]]  # the nearest node may be the very end of the support
    lower, upper = priors.nu[:2]
    nu = upper if lower == upper else lower + min(5, (upper - lower) / 2)
    state = State(sample.filled.copy(), np.zeros(len(model.basis)), pacf, dates, np.ones(sample.length), np.array([nu]))
    held = model._replace(log_set_prior=np.append(np.full(count, -np.inf), 0.0))
    return Chain(held, state, empty_trace(held, state, sweeps), rng)


def _sketch(pilot: Chain, priors: PriorTables) -> tuple[Floats, Floats, Floats, Floats]:
    """Run a pilot, and return its row of `Modes`, from all but its first quarter."""
    advance([pilot], priors)
    start, length = len(pilot.trace.lp) // 4, len(pilot.state.series)
    stretched = np.column_stack([np.arctanh(pilot.trace.pacf), np.log(np.minimum(pilot.trace.nu, 1e300))])[start:]
    spreads = np.maximum(stretched.std(axis=0), 1e-6)
    spreads[1:-1] = 1  # the later φ have much the same spread in every mode, and estimating it would only add noise
    laws = [_date_law(dates, length, pilot.model.regime) for dates in pilot.trace.dates[start:].T]
    return stretched.mean(axis=0), spreads, np.array(laws), np.sqrt(pilot.trace.weights / len(stretched))


def _date_law(dates: np.ndarray, length: int, regime: int) -> Floats:
    """A cumulative law that favours these dates and their neighbours, and gives every admissible date a chance."""
    seen = np.bincount(dates, minlength=length + 1)[:length] / len(dates)
    law = 0.5 * seen + 0.4 * gaussian_filter1d(seen, min(max(dates.std() / 3, 1), 200)) + 0.1 / length
    law[:regime] = law[length - regime + 1 :] = 0
    cumulative = law.cumsum()
    return cumulative / cumulative[-1]
