"""What each draw says of each period: the filter's one-step predictions, and Kim's (1994) smoother."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import prediction_filters
from bayes_ur.models import filtering
from bayes_ur.models.filtering import Process, forward, predictors
from bayes_ur.models.path import ar_by_step, ar_slopes


@dataclass(frozen=True, eq=False)
class History:
    """The filter's tapes for some draws. Its arrays run over draws and periods, and some then over the two states.

    State 0 is "the value before was clean", and state 1 "it was a recording error".
    """

    draws: Mapping[str, Floats]
    u: Floats
    tapes: Floats
    first_lags: Floats  # the first AR coefficient in each period

    @classmethod
    def of(
        cls, u: Floats, pacf: Floats, draws: Mapping[str, Floats], *, suspect: Floats, wide: bool, moves: Floats | None
    ) -> "History":
        """Filter each draw's `u`, the series less its mean. `moves` says how far φ₁ has moved in each period."""
        first = int("presample" in draws)
        steps = np.column_stack([draws["presample"], u]) if first else u
        names = ("theta", "nu", "skew", "reaction", "memory", "outlier_share", "first_variance")
        scalars = np.column_stack([draws[name] for name in names]).astype(float)
        suspect = np.concatenate([np.zeros(first), suspect])
        moves = np.empty((len(u), 0)) if moves is None else np.pad(moves, ((0, 0), (first, 0)))
        tapes, first_lags = _filter(
            np.array(steps, order="C"), suspect, pacf.copy(), moves, draws["sigma"].copy(), scalars, first > 0, wide
        )
        return cls(draws, u, tapes[:, first:], first_lags[:, first:])

    def _field(self, field: int) -> Floats:
        return self.tapes[:, :-1, :, field]

    @property
    def chances(self) -> Floats:
        """Each state's probability, given the periods before."""
        return self._field(filtering.CHANCE)

    @property
    def errors(self) -> Floats:
        """The prediction error over its scale, in each state."""
        return self._field(filtering.ERROR)

    @property
    def precisions(self) -> Floats:
        """One over that scale."""
        return self._field(filtering.PRECISION)

    @property
    def log_densities(self) -> Floats:
        """The log density of each value, given those before it."""
        return np.log(self._field(filtering.DENSITY)[..., 0]) + self._field(filtering.LOG_FACTOR)[..., 0]

    @cached_property
    def wrong(self) -> Floats:
        """The probability that each value is a recording error, given the whole series."""
        return _smooth(self.tapes)

    @property
    def clean_after(self) -> Floats:
        """The probability of each state and a clean value, given the whole series."""
        return (1 - self.wrong)[..., None] * self._field(filtering.IF_CLEAN)

    @property
    def variances(self) -> Floats:
        """v, averaged over the states."""
        weights = self.clean_after + self.wrong[..., None] * self._field(filtering.IF_WRONG)
        return (weights * self._field(filtering.VARIANCE)).sum(axis=-1)

    @property
    def corrections(self) -> Floats:
        """How far each value is expected to lie above the true one. The next value, if clean, helps to tell."""
        misses = np.divide(self.errors, self.precisions, out=np.zeros(self.errors.shape), where=self.precisions > 0)
        found = self.wrong * (self._field(filtering.IF_WRONG) * misses).sum(axis=-1)
        psi = self.draws["theta"][:, None] + self.first_lags[:, 1:]
        gains = psi * (self.clean_after * self._field(filtering.DOUBT) * self.errors * self.precisions)[:, 1:, 1]
        return found - np.pad(gains, ((0, 0), (0, 1)))

    def last_state(self, states: np.ndarray) -> tuple[Floats, Floats, Floats]:
        """The lags, the next v, and the variance of the latest lag, in the given state of each draw."""
        last = self.tapes[np.arange(len(states)), -1, states]
        return last[:, filtering.LAGS :], last[:, filtering.VARIANCE], last[:, filtering.DOUBT]


@jit
def _filter(
    u: Floats, suspect: Floats, pacf: Floats, moves: Floats, sigma: Floats, rest: Floats, presample: bool, wide: bool
) -> tuple[Floats, Floats]:
    tapes = np.zeros((len(u), u.shape[1] + 1, 2, filtering.LAGS + pacf.shape[1]))
    first_lags = np.empty(u.shape)
    for i in range(len(u)):
        theta, nu, skew, reaction, memory, share, variance = rest[i]
        filters, weights = prediction_filters(1 + pacf[i], 1 - pacf[i])
        ar, widths = predictors(filters, weights, sigma[i])
        if moves.size:
            ar = ar_by_step(ar, ar_slopes(pacf[i])[-1], moves[i])
        for t in range(u.shape[1]):
            first_lags[i, t] = ar[min(t, len(ar) - 1), 0]
        process = Process(theta, nu, skew, reaction, memory, share, variance, presample, wide)
        tape = forward(u[i], suspect, ar, widths, process)[1]
        for t in range(len(tape)):
            for s in range(2 if tape[t, 1, filtering.CHANCE] > 0 else 1):  # an absent state's row holds anything
                for field in range(tape.shape[2]):
                    tapes[i, t, s, field] = tape[t, s, field]
    return tapes, first_lags


@jit
def _smooth(tapes: Floats) -> Floats:
    wrong = np.empty((len(tapes), tapes.shape[1] - 1))
    for i in range(len(tapes)):
        chance = tapes[i, -1, 1, filtering.CHANCE]
        for t in range(wrong.shape[1] - 1, -1, -1):
            wrong[i, t] = chance
            chance = (1 - chance) * tapes[i, t, 1, filtering.IF_CLEAN] + chance * tapes[i, t, 1, filtering.IF_WRONG]
    return wrong
