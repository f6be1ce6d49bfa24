"""The screens of a series, with a full search for breaks wherever the quick screen suspects one."""

from dataclasses import replace
from typing import TYPE_CHECKING

from bayes_ur.advice.remedies import with_remedies
from bayes_ur.core.dates.index import label
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, listed
from bayes_ur.core.records.interval import format_rho
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.core.samples.derive import assemble
from bayes_ur.frequentist.screens.breaks import break_doubts
from bayes_ur.frequentist.screens.series import series_doubts, touching

if TYPE_CHECKING:
    from bayes_ur.models.breaks.summary import Breaks

_LONGEST = 3000  # periods. Beyond, a search takes seconds, and the screen speaks alone
_DRAWS, _TUNE, _CHAINS = 300, 100, 2  # enough for a probability to about 0.05
_SIGMA_FLOOR = 0.01  # of the robust scale of the changes
_FOUND, _CLEAR = 0.65, 0.9  # probabilities of a break, whose prior one is 0.47
_USUAL_ORDER = 3


def series_findings(sample: Sample) -> tuple[Note, ...]:
    """What is found in the series, the gravest first. It does not depend on any seed."""
    return series_doubts(sample, searched_breaks)


def doubts_for(sample: Sample, traits: Traits) -> tuple[str, ...]:
    """The findings that touch a method with these traits, each with its remedy."""
    return with_remedies(touching(series_findings(sample), traits), sample)


@per_sample
def searched_breaks(sample: Sample) -> tuple[Note, ...]:
    """What `breaks="auto"` makes of a suspected break, at the sample's order and at a low or a usual one."""
    suspected = break_doubts(sample)
    if not suspected or sample.length > _LONGEST:
        return suspected
    from bayes_ur.models.breaks.prior import BreakPrior

    try:
        searches = {order: _search(sample, order) for order in {1, sample.order, max(sample.order, _USUAL_ORDER)}}
    except InputError:  # the sampler does not take this series
        return suspected
    chances, prior = (
        {order: found.probability for order, found in searches.items()},
        1 - BreakPrior().count_probabilities()[0],
    )
    lowest, highest = min(chances, key=chances.__getitem__), max(chances, key=chances.__getitem__)
    found = chances[sample.order] >= _FOUND
    if not found and chances[highest] < _CLEAR:
        return ()
    shown = searches[sample.order if found else highest]
    dates = [label(sample.index, sample.index.get_loc(date)) for date in shown.likeliest["date"]]
    again = " again" * bool(sample.terms.breaks or sample.terms.slope_breaks)
    subject = f"{'level' if sample.trend == 'c' else 'trend'} of {sample.name}"
    facts = {"dates": dates, "probability": chances[sample.order], "prior": float(prior), "by_order": chances}
    if not found or not shown.rho_with:
        text = (
            f"The order decides whether the {subject} changed{again} in {listed(dates)}: the probability is "
            f"{_chance(chances[highest])} at order {highest} but {_chance(chances[sample.order])} at order "
            f"{sample.order}, from a prior of {prior:.2f}."
        )
        return (Note(text, "possible_break", sample.name, **facts),)
    rho, unless = shown.rho_with, f", but {_chance(chances[lowest])} at order {lowest}" * (chances[lowest] < 0.5)
    text = (
        f"The {subject} may have changed{again} (probability {_chance(shown.probability)}, from a prior of {prior:.2f}"
        f"{unless}), most likely in {listed(dates)}. Around that, ρ would be {format_rho(rho.estimate)} "
        f"[{format_rho(rho.lower)}, {format_rho(rho.upper)}] (95%)."
    )
    return (Doubt(text, "likely_break", sample.name, rho=rho.estimate, **facts),)


def _search(sample: Sample, order: int) -> "Breaks":
    """Short chains of the model of `breaks="auto"`, with a fixed seed."""
    # The sampler is imported only now, so that a series without a break is spared it.
    from bayes_ur.models.breaks.summary import summarise_breaks
    from bayes_ur.models.choices import specify
    from bayes_ur.models.gibbs import Gibbs

    searched = assemble(sample.series, replace(sample.terms, unknown_breaks=True), order)
    model = specify(unknown_breaks=True)
    sampler = model.sampler(draws=_DRAWS, tune=_TUNE, chains=_CHAINS, cores=1, progress=False)
    return summarise_breaks(searched, Gibbs(searched, model, _SIGMA_FLOOR).run(sampler, 0)[0])


def _chance(probability: float) -> str:
    """Two decimals, but never a certainty, which draws cannot show."""
    return "under 0.01" if probability < 0.005 else "over 0.99" if probability >= 0.995 else f"{probability:.2f}"
