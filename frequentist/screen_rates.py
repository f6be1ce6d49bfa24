"""How often each screen warns on clean series and on faulty ones, and what a missed moving average costs.

python frequentist/screen_rates.py [clean] [awkward] [faulty] [rejections] [--replications N]

"Clean" gets N series a cell, and the other parts N/5. Every series is analysed at the default order.
"""

import argparse
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt, codes
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.series import NOT_STATIONARY, series_doubts

SEED = 14
Draw = Callable[[np.random.Generator], Floats]


def arma(ar: list[float], ma: float = 0, n: int = 100, burn: int = 200, tails: float = np.inf) -> Draw:
    def draw(rng: np.random.Generator) -> Floats:
        shocks = rng.standard_normal(n + burn) if tails == np.inf else rng.standard_t(tails, n + burn)
        return lfilter([1, ma], [1, *(-a for a in ar)], shocks)[burn:]

    return draw


def plus(draw: Draw, mean: Callable[[Floats], Floats]) -> Draw:
    return lambda rng: (y := draw(rng)) + mean(np.arange(len(y), dtype=float))


def wave(draw: Draw, amplitude: float, period: float) -> Draw:
    return plus(draw, lambda t: amplitude * np.sin(2 * np.pi * t / period + 1))


def far(rho: float, distance: float) -> Draw:
    """A first value so many stationary standard deviations from the mean."""
    return lambda rng: lfilter([1], [1, -rho], np.r_[distance / np.sqrt(1 - rho**2), rng.standard_normal(99)])


def holes(draw: Draw, *, block: bool) -> Draw:
    def with_holes(rng: np.random.Generator) -> Floats:
        y = draw(rng)
        y[np.arange(45, 55) if block else 1 + rng.choice(98, 10, replace=False)] = np.nan
        return y

    return with_holes


def filled(rng: np.random.Generator) -> Floats:
    return pd.Series(holes(WALK, block=True)(rng)).interpolate().to_numpy()


WALK, NOISE = arma([1]), arma([0], n=120)
AWKWARD = {
    "white noise": NOISE,
    "AR(2): 1.4, −0.5": arma([1.4, -0.5]),
    "AR(2): 0.4, 0.4": arma([0.4, 0.4]),
    "random walk, t3 shocks": arma([1], tails=3),
    "ρ = 0.8, t3 shocks": arma([0.8], tails=3),
    "random walk, 10% missing": holes(WALK, block=False),
    "ρ = 0.8, 10% missing": holes(arma([0.8]), block=False),
    "random walk, a block missing": holes(WALK, block=True),
    "random walk, rounded to whole sd": lambda rng: WALK(rng).round(),
}
# Each fault with the code that names it, and the arguments of its analysis.
FAULTY: dict[str, tuple[Draw, str, dict[str, Any]]] = {
    "root 1.03": (arma([1.03], burn=0), "explosive", {}),
    "two unit roots": (arma([2, -1], burn=0), "twice_integrated", {}),
    "cycle with modulus 1.03, n = 120": (arma([1.2, -1.06], n=120, burn=0), "explosive_cycle", {}),
    "root −1, n = 120": (arma([-1], n=120, burn=0), "unit_cycle", {}),
    "quarterly unit roots, dummies, n = 120": (arma([-1] * 3, n=120, burn=0), "unit_cycle", {"seasonal": 4}),
    "monthly unit roots, dummies, n = 240": (arma([0] * 11 + [1], n=240, burn=0), "unit_cycle", {"seasonal": 12}),
    **{f"wave of 3 sd, period {period}, n = 120": (wave(NOISE, 3, period), "fixed_cycle", {})
       for period in (5, 16, 50)},
    "wave of 1.5 sd, period 7, on a random walk": (wave(WALK, 1.5, 7), "fixed_cycle", {}),
    "quarterly pattern of 2 sd, on a random walk": (wave(WALK, 2, 4), "seasonal", {}),
    **{f"ρ = {rho}, start at {sd} sd": (far(rho, sd), "far_start", {})
       for rho, sd in ((0.5, 6), (0.8, 4), (0.8, 6), (0.8, 9), (0.95, 6))},
    "ρ = 0.8, start at 6 sd, trend fitted": (far(0.8, 6), "far_start", {"trend": "ct"}),
    **{f"random walk, θ = −{ma}, n = {n}": (arma([1], -ma, n), "moving_average", {})
       for ma, n in ((0.5, 100), (0.8, 50), (0.8, 100), (0.8, 200))},
    "random walk, θ = −0.8, trend fitted": (arma([1], -0.8), "moving_average", {"trend": "ct"}),
    "ρ = 0.9, one error of 20 sd": (plus(arma([0.9]), lambda t: 20 * (t == 50)), "influential_dates", {}),
    "ρ = 0.9, three errors in a row": (plus(arma([0.9]), lambda t: 20 * (abs(t - 50) < 2)), "influential_dates", {}),
    "ρ = 0.9, one error of 100 sd": (plus(arma([0.9]), lambda t: 100 * (t == 50)), "wild_value", {}),
    "ρ = 0.5, a shift of 3 sd": (plus(arma([0.5]), lambda t: 3 * (t >= 50)), "likely_break", {}),
    "ρ = 0.5, a step of 100 sd": (plus(arma([0.5]), lambda t: 100 * (t >= 50)), "likely_break", {}),
    "random walk + 0.01·t², trend fitted": (plus(WALK, lambda t: 0.01 * t**2), "bent_trend", {"trend": "ct"}),
    "random walk with a drift of 0.5 sd": (plus(WALK, lambda t: t / 2), "omitted_trend", {}),
    "random walk, ten values interpolated": (filled, "interpolated", {}),
}  # fmt: skip


def draws(draw: Draw, count: int, *cell: int) -> list[Floats]:
    rng = np.random.default_rng([SEED, *cell])
    return [draw(rng) for _ in range(count)]


def found(y: Floats, **model: Any) -> set[str]:
    sample = make_sample(y, missing="span", **model)
    return codes(note for note in (*sample.notes, *series_doubts(sample)) if isinstance(note, Doubt))


def shares(series: list[Floats], **model: Any) -> dict[str, float]:
    """The percentage of the series with any doubt, with one about stationarity, and with each."""
    doubts = [found(y, **model) for y in series]
    counts = Counter(code for each in doubts for code in each)
    counts.update(
        {"any": sum(map(bool, doubts)), "not stationary": sum(bool(each & NOT_STATIONARY) for each in doubts)}
    )
    return {code: 100 * count / len(series) for code, count in counts.items()}


def show(title: str, table: pd.DataFrame) -> None:
    print(title, table.fillna(0).round(1).to_string(), "", sep="\n", flush=True)


def by_code(rows: dict[Any, dict[str, float]]) -> pd.DataFrame:
    table = pd.DataFrame(rows).T.drop(columns="not stationary")
    return table[table.sum().sort_values(ascending=False).index]


def clean(count: int) -> None:
    cells = [(trend, n, rho) for trend in ("c", "ct") for n in (50, 100, 500) for rho in (0.5, 0.8, 0.95, 1)]
    table = by_code({
        (trend, n, rho): shares(draws(arma([rho], n=n), count, cell), trend=trend)
        for cell, (trend, n, rho) in enumerate(cells)
    })  # fmt: skip
    show(f"Gaussian AR(1): warnings (%) on {count:,} series a cell", table.rename_axis(["trend", "n", "ρ"]))
    summary = table.fillna(0).agg(["mean", "max"]).T
    print("Over those cells", summary.round(2).to_string(), "", sep="\n", flush=True)


def awkward(count: int) -> None:
    rows = {name: shares(draws(draw, count)) for name, draw in AWKWARD.items()}
    show(f"Other series without these faults: warnings (%) on {count:,} series", by_code(rows))


def faulty(count: int) -> None:
    rows = {}
    for name, (draw, code, model) in FAULTY.items():
        share = shares(draws(draw, count), **model)
        own, lasting, anything = (share.pop(key, 0.0) for key in (code, "not stationary", "any"))
        others = ", ".join(f"{other} {value:.0f}" for other, value in share.items() if value >= 5)
        rows[name] = {"code": code, "named": own, "not stationary": lasting, "any": anything, "others": others}
    show(
        f"Faulty series, n = 100 unless stated: warnings (%) on {count:,} series", pd.DataFrame.from_dict(rows, "index")
    )


def rejections(count: int) -> None:
    series = draws(arma([1], -0.8), count)
    quiet = np.array(["moving_average" not in found(y) for y in series])
    rows = {}
    for method, order in (("adf", None), ("rlrt", None), ("adf", "maic"), ("rlrt", "maic")):
        rejects = np.array([bu.unit_root_test(y, method=method, order=order).rejects(0.05) for y in series])
        rows[f"{method}, order {order or 'default'}"] = {
            "rejects": rejects.mean(),
            "unwarned": (rejects & quiet).mean(),
        }
    show(f"Random walk, θ = −0.8: rejections (%) at 5% on {count:,} series", 100 * pd.DataFrame(rows).T)


def main() -> None:
    parts = {part.__name__: part for part in (clean, awkward, faulty, rejections)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--replications", type=int, default=1000)
    options = parser.parse_args()
    warnings.simplefilter("ignore", bu.InferenceWarning)
    for name in options.parts:
        parts[name](options.replications if name == "clean" else options.replications // 5)


if __name__ == "__main__":
    main()
