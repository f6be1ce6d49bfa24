"""The sensitivity study of a ρ that varies: does the evidence for a change depend on the prior?"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

import pandas as pd

from bayes_ur.core.options import DataOptions, pick
from bayes_ur.core.records.interval import percent
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.options import SamplerOptions
from bayes_ur.models.varying.fitting import fit_path, path_model
from bayes_ur.models.varying.result import Varying
from bayes_ur.models.varying.view import SOME, change_cells
from bayes_ur.plots.posterior import prior_rows
from bayes_ur.prior_study.refits import PriorStudy, refit, sampler_columns
from bayes_ur.prior_study.series import samples_by_order
from bayes_ur.prior_study.variants import Variant, variants
from bayes_ur.render.exports import sample_record
from bayes_ur.render.result import View
from bayes_ur.render.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class VaryingSensitivity(PriorStudy[Varying]):
    """A path of ρ for each prior, part and order. The first is the baseline with which the others are compared."""

    _sample: Sample
    _defaults: str  # the model, where a row does not change it

    @property
    def conclusion_changes(self) -> bool:
        """Whether some Bayes factors for a change lie clearly above 3, and others clearly below."""
        rows = self._table[~self._table["contradicted"]]
        factors = rows["bayes_factor"]
        # A Bayes factor's error is relative, so its distance from 3 is taken as a ratio.
        margin = 1 + 2 * rows["bayes_factor_error"] / factors
        return bool((factors > SOME * margin).any() and (factors < SOME / margin).any())

    @property
    def conclusion(self) -> str:
        """Whether and how the conclusion about a change in ρ depends on the prior, in words."""
        rows = self._table[~self._table["contradicted"]]
        factors, changes = rows["bayes_factor"], rows["estimate"]
        fits = "fits" if len(rows) == len(self._table) else "fits that have a say"
        return (
            f"The conclusion on whether ρ has moved {self._verdict(rows)}. The Bayes factor for a change is above "
            f"{SOME} in {(factors > SOME).sum()} of the {len(rows)} {fits}, and runs from {factors.min():.3g} to "
            f"{factors.max():.3g}. The change between the halves of the sample "
            f"runs from {changes.min():.2g} to {changes.max():.2g}."
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each fit: the change in the average ρ between the halves, its evidence, ω and the diagnostics."""
        return super().to_frame()

    def plot(self) -> "Figure":
        """Each row's interval for the change between the halves of the sample, and its Bayes factor."""
        title = f"{self._sample.title}: {percent(self.level)} intervals under each prior"
        quantity = "change in ρ between the halves of the sample"
        return prior_rows(self._table, self._labels, title=title, quantity=quantity, null=0, hypothesis="a change")

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        rows = [
            [
                label + " †" * row["contradicted"],
                *change_cells(row),
                f"{row['omega']:.2f}",
                "{bayes_factor:.3g} ± {bayes_factor_error:.2g}".format(**row),
            ]
            for label, row in zip(self._labels, self._table.to_dict("records"), strict=True)
        ]
        key = [
            f"What a row does not name is at its default: {self._defaults}. The change is the average ρ of the second "
            "half less that of the first. BF is the Bayes factor for ω above the lowest fifth of the row's own prior, "
            "with its Monte Carlo error."
        ]
        if self._table["contradicted"].any():
            key.append("† The data ask for the part that this row lacks, so it has no say in the verdict.")
        table = Table(["prior", "change", f"{percent(self.level)} interval", "ω", "BF"], rows, ["change", "ω"], key)
        figures = {"The change in ρ and the Bayes factor of each row": self.plot}
        return View("Sensitivity", self._sample.describe(), [self.conclusion, table], self.notes, figures, self.seed)


def path_study(
    y: Any, priors: Any, orders: list[Any] | None, level: float, seed: int, options: Mapping[str, Any]
) -> VaryingSensitivity:
    """Refit the series under each variant of the model that the `options` of `varying` name."""
    sample, settings = make_sample(y, **pick(DataOptions, options)), pick(SamplerOptions, options)
    base = path_model(sample, options)
    models, progress = variants(base, priors), base.sampler(**settings).progress

    def fit(own: Sample, variant: Variant) -> Varying:
        sampler = variant.model.sampler(**settings | {"progress": False})
        return fit_path(own, variant.model, sampler, seed).at_level(level)

    fits = refit(fit, samples_by_order(sample, priors, orders), models, progress)
    rows = [
        _row(variant.label, path, contradicted=variant.asks_for in fits[0].findings())
        for path, variant in zip(fits, chain(models, repeat(models[0])), strict=False)
    ]
    return VaryingSensitivity(fits, level, seed, pd.DataFrame(rows), sample_record(sample), sample, str(base))


def _row(label: str, path: Varying, *, contradicted: bool) -> dict[str, Any]:
    found = path.to_dict()
    return {
        "prior": label,
        "order": path.order,
        **{name: found["difference"][name] for name in ("estimate", "lower", "upper")},
        "omega": found["parameters"]["omega"]["estimate"],
        **{name: found["evidence"][name] for name in ("bayes_factor", "bayes_factor_error", "probability")},
        **sampler_columns(path.diagnostics),
        "contradicted": contradicted,
    }
