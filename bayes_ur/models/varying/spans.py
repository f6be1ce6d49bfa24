"""The spans of dates whose average ρ is compared."""

from typing import Any, NamedTuple

from bayes_ur.core.dates.index import locate
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import quoted
from bayes_ur.core.sample import Sample


class Span(NamedTuple):
    """The positions from `start` up to `stop`."""

    start: int
    stop: int

    def words(self, sample: Sample) -> str:
        """Its first and last dates."""
        return " to ".join(dict.fromkeys(sample.label(at) for at in (self.start, self.stop - 1)))


def span_of(sample: Sample, dates: Any) -> Span:
    """The periods that a date covers, or a pair of a first and a last date, or text such as "1960..1983"."""
    if isinstance(dates, str) and ".." in dates:
        dates = [end.strip() or None for end in dates.split("..")]
    ends = dates if isinstance(dates, tuple | list) else (dates, dates)
    if len(ends) != 2:
        raise InputError(f'A span is a date, or its first and last dates, as in ("1960", "1983"), not {quoted(dates)}.')
    span = Span(locate(sample.index, ends[0])[0], locate(sample.index, ends[1])[1])
    if span.start >= span.stop:
        raise InputError(
            f"The span from {ends[0] or 'the start'} to {ends[1] or 'the end'} holds no period of {sample.name}, which "
            f"runs from {sample.label(0)} to {sample.label(-1)}. Give its first date, and then its last."
        )
    return span


def two_spans(sample: Sample, spans: Any) -> tuple[Span, Span]:
    """The two spans that the user named, or else the halves of the sample."""
    if spans is None:
        return Span(0, sample.length // 2), Span(sample.length // 2, sample.length)
    if not isinstance(spans, tuple | list) or len(spans) != 2:
        raise InputError(f'spans takes two spans, as in ["1960..1983", "1984..2019"], not {quoted(spans)}.')
    return span_of(sample, spans[0]), span_of(sample, spans[1])
