"""Every part, and the tables that follow from what the parts declare."""

from bayes_ur.models.components.base import Part
from bayes_ur.models.components.breaks import UnknownBreaks
from bayes_ur.models.components.dynamics import MovingAverage, Pacf
from bayes_ur.models.components.observation import RecordingErrors, WideStart
from bayes_ur.models.components.path import RhoPath
from bayes_ur.models.components.shocks import SkewT, StudentT
from bayes_ur.models.components.volatility import Garch

ROBUST: tuple[type[Part], ...] = (Garch, MovingAverage, RecordingErrors, WideStart)  # on by default under `robust`
FURTHER: tuple[type[Part], ...] = (*ROBUST, UnknownBreaks, RhoPath)  # all beyond an autoregression and its shocks
_PARTS: tuple[type[Part], ...] = (StudentT, Pacf, SkewT, *FURTHER)

PRIORS = {part.prior_keyword: part.prior_kind for part in _PARTS if part.prior_keyword}
NEUTRAL = {each.name: each.neutral for part in _PARTS for each in part.variables if each.neutral is not None}
VARIABLES = {each.name for part in _PARTS for each in part.variables}
