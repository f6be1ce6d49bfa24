"""The log density of `model.pooled_model` and its gradient, in one loop that serves panels of every shape.

PyTensor takes about a minute to compile that model, in each process and for each shape. This is compiled once.

A point holds five numbers for m, τ, c, w and ν, then a row for each series, and then a step for each missing value.
A row holds the series' s, its loading, σ, its constant, its later partial autocorrelations and its other terms.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot
from bayes_ur.models.fast.coordinates import back_to_gap_steps, gap_values, next_array

M, TAU, C, W, NU, SHARED = range(6)
S, LOADING, SIGMA, CONSTANT, LATER = range(5)
# A guess puts a series at VALUE + (1 − ANCHOR) × the centre of its population, with this PRECISION.
VALUE, ANCHOR, PRECISION = range(3)


@jit
def log_density(point: Floats, data: Floats, gradient: Floats, natural: Floats, _: int) -> float:
    """The log density up to a constant. It fills `gradient`, but not `natural`. `data` is a packed `PanelLayout`."""
    sizes, rest = next_array(data)
    prior, rest = next_array(rest)
    y, rest = next_array(rest)
    terms, rest = next_array(rest)
    roughness, rest = next_array(rest)
    length, rest = next_array(rest)
    floor, rest = next_array(rest)
    date, rest = next_array(rest)
    present, rest = next_array(rest)
    guess, rest = next_array(rest)
    gaps, rest = next_array(rest)
    order, count = int(sizes[0]), len(length)
    width, further, terms_at = len(y) // count, len(roughness) // count, LATER + order - 1
    y, date, present = y.reshape(count, width), date.reshape(count, width), present.reshape(count, -1)
    terms, roughness = terms.reshape(count, further, width), roughness.reshape(count, further)
    guess, gaps = guess.reshape(2, count, 3), gaps.reshape(len(gaps) // (order + 2), order + 2)

    gaps_at = SHARED + count * (terms_at + further)
    for at in range(len(point)):
        gradient[at] = 0.0
    rows, d_rows = point[SHARED:gaps_at].reshape(count, -1), gradient[SHARED:gaps_at].reshape(count, -1)
    shared, d_shared = shared_values(point, prior), np.zeros(SHARED)
    own, d_own = own_values(rows, shared, order, floor, guess), np.zeros(rows.shape)

    u, d_u, errors = y.copy(), np.zeros(y.shape), np.zeros(present.shape)
    for k, distance in enumerate(gap_values(point[gaps_at:], gaps)):
        u.flat[int(gaps[k, 0])] += distance
    forward, backward, roots, total = np.zeros((order, width)), np.zeros((order, width)), np.empty(count), 0.0
    for i in range(count):
        n, root = int(length[i]), max(own[i, S], 0.0)
        for k in range(1, order):
            pacf = own[i, LATER + k - 1]
            root /= math.sqrt(1 - pacf)
            total += (k + 3) / 2 * math.log1p(-(pacf**2))  # the whitening, and the Jacobian of tanh
        if not root**2 < 2:
            return -math.inf
        roots[i], precision = root, 1 + n * root**2 / (2 - root**2)
        own[i, CONSTANT] /= math.sqrt(precision)
        total += rows[i, SIGMA] - (n + 1) * math.log(own[i, SIGMA]) - math.log(precision) / 2
        for j in range(further):
            precision = root**4 + roughness[i, j]
            own[i, terms_at + j] /= math.sqrt(precision)
            total -= math.log(precision) / 2
            add_scaled(u[i, :n], -own[i, terms_at + j], terms[i, j])
        _whiten(u[i, :n], root, own[i], forward, backward)
        last, inverse = forward[order - 1], 1 / own[i, SIGMA]
        for t in range(n):
            errors[i, np.uintp(int(date[i, t]))] = last[t] * inverse

    total += _joint(errors, present, own, shared[NU], d_own, d_shared)

    d_forward, d_backward = np.empty(width), np.empty(width)
    for i in range(count):
        n, root, inverse = int(length[i]), roots[i], 1 / own[i, SIGMA]
        _whiten(u[i, :n], root, own[i], forward, backward)
        for t in range(n):
            d_forward[t] = errors[i, np.uintp(int(date[i, t]))] * inverse
        d_sigma = -(dot(d_forward[:n], forward[order - 1]) + n + 1) * inverse
        d_rows[i, SIGMA] = 1 + d_sigma * (own[i, SIGMA] - floor[i])
        d_root = _unwhiten(u[i, :n], root, own[i], forward, backward, d_forward, d_backward, d_u[i], d_own[i])
        precision = 1 + n * root**2 / (2 - root**2)
        d_rows[i, CONSTANT] = d_own[i, CONSTANT] / math.sqrt(precision)
        d_root -= (1 + d_own[i, CONSTANT] * own[i, CONSTANT]) / precision * 2 * n * root / (2 - root**2) ** 2
        for j in range(further):
            precision, d_term = root**4 + roughness[i, j], -dot(d_u[i, :n], terms[i, j])
            d_rows[i, terms_at + j] = d_term / math.sqrt(precision)
            d_root -= (1 + d_term * own[i, terms_at + j]) / precision * 2 * root**3
        for k in range(1, order):
            at, pacf = LATER + k - 1, own[i, LATER + k - 1]
            d_rows[i, at] = d_own[i, at] * (1 - pacf**2) + d_root * root * (1 + pacf) / 2 - (k + 3) * pacf
        d_own[i, S] = d_root * root / own[i, S] if root > 0 else 0.0
    for k in range(len(gaps)):
        gradient[gaps_at + k] = d_u.flat[int(gaps[k, 0])]
    back_to_gap_steps(gradient[gaps_at:], gaps)

    for kind in range(2):
        total += _population(kind, rows, shared, guess, d_own, d_rows, d_shared)
    return total + _priors(point, shared, prior, d_shared, gradient)


@jit
def shared_values(point: Floats, prior: Floats) -> Floats:
    """m, τ, c, w and ν, which is infinite for Gaussian errors."""
    values = np.empty(SHARED)
    values[M] = point[M]
    for at in range(TAU, NU):
        values[at] = math.exp(point[at])
    values[NU] = 2 + (prior[5] - 2) / (1 + math.exp(-point[NU]))
    return values


@jit
def own_values(rows: Floats, shared: Floats, order: int, floor: Floats, guess: Floats) -> Floats:
    """Each series' m + τ·z, loading, σ and later partial autocorrelations. Its terms are passed on as they are.

    The first two are measured from where they would lie, given their population, if the data were the normal `guess`.
    That avoids a funnel both when the data say much and when they say little.
    """
    own = rows.copy()
    for i in range(len(rows)):
        for kind in range(2):
            centre, spread = shared[2 * kind], shared[2 * kind + 1]
            kept = 1 / (1 + spread**2 * guess[kind, i, PRECISION])
            away = guess[kind, i, VALUE] - guess[kind, i, ANCHOR] * centre
            own[i, kind] = centre + (1 - kept) * away + spread * math.sqrt(kept) * rows[i, kind]
        own[i, SIGMA] = floor[i] + math.exp(rows[i, SIGMA])
        for at in range(LATER, LATER + order - 1):
            own[i, at] = math.tanh(rows[i, at])
    return own


@jit
def _population(
    kind: int, rows: Floats, shared: Floats, guess: Floats, d_own: Floats, d_rows: Floats, d_shared: Floats
) -> float:
    """The normal law of the series' s or of their loadings, with the Jacobian of `own_values`."""
    centre, spread, total = shared[2 * kind], shared[2 * kind + 1], 0.0
    for i in range(len(rows)):
        known, anchor, slope = guess[kind, i, PRECISION], guess[kind, i, ANCHOR], d_own[i, kind]
        away = guess[kind, i, VALUE] - anchor * centre
        kept = 1 / (1 + spread**2 * known)
        z = spread * known * kept * away + math.sqrt(kept) * rows[i, kind]
        d_z = slope * spread - z
        total += (math.log(kept) - z**2) / 2
        d_rows[i, kind] = d_z * math.sqrt(kept)
        d_shared[2 * kind] += slope - d_z * spread * known * kept * anchor
        z_by_spread = known * kept * (away * (2 * kept - 1) - spread * math.sqrt(kept) * rows[i, kind])
        d_shared[2 * kind + 1] += slope * z + d_z * z_by_spread - spread * known * kept
    return total


@jit
def _priors(point: Floats, shared: Floats, prior: Floats, d_shared: Floats, gradient: Floats) -> float:
    """The priors of m, τ, c, w and ν, with the Jacobian of `shared_values`."""
    z = (shared[M] - prior[0]) / prior[1]
    total, gradient[M] = -(z**2) / 2, d_shared[M] - z / prior[1]
    for at in range(TAU, NU):
        z = shared[at] / prior[at + 1]
        total += point[at] - z**2 / 2
        gradient[at] = d_shared[at] * shared[at] - z**2 + 1
    share = 1 / (1 + math.exp(-point[NU]))
    gradient[NU] = 1 - 2 * share + (d_shared[NU] * (shared[NU] - 2) * (1 - share) if shared[NU] < math.inf else 0.0)
    return total + math.log(share * (1 - share))


@jit
def _whiten(u: Floats, root: float, own: Floats, forward: Floats, backward: Floats) -> None:
    """A series' forward and backward prediction errors of each order, by the lattice recursion. root² is 1 − φ₁."""
    n, first, other = len(u), 1 - root**2, math.sqrt(2 - root**2)
    pull = root / other * own[CONSTANT]
    forward[0, 0] = root * other * u[0] - own[CONSTANT]
    _rotate(u[1:], u, first, pull, forward[0, 1:], backward[0, 1:])
    for k in range(1, len(forward)):
        pacf = own[LATER + k - 1]
        for t in range(k + 1):
            forward[k, t] = math.sqrt(1 - pacf**2) * forward[k - 1, t]
        _rotate(forward[k - 1, k + 1 : n], backward[k - 1, k:], pacf, 0.0, forward[k, k + 1 :], backward[k, k + 1 :])


@jit
def _rotate(now: Floats, before: Floats, pacf: float, shift: float, forward: Floats, backward: Floats) -> None:
    for t in range(len(now)):
        forward[t] = now[t] - pacf * before[t] - shift
    for t in range(len(now)):
        backward[t] = before[t] - pacf * now[t] - shift


@jit
def _unwhiten(
    u: Floats, root: float, own: Floats, forward: Floats, backward: Floats, d_forward: Floats, d_backward: Floats,
    d_u: Floats, d_own: Floats,
) -> float:  # fmt: skip
    """`_whiten` in reverse: from the slopes in its errors to those in `u` and `own`. It returns that in `root`."""
    n, first, other = len(u), 1 - root**2, math.sqrt(2 - root**2)
    for t in range(n):
        d_backward[t] = 0.0
    for k in range(len(forward) - 1, 0, -1):
        pacf = own[LATER + k - 1]
        weight, ahead, behind = math.sqrt(1 - pacf**2), d_forward[k + 1 : n], d_backward[k:n]
        d_own[LATER + k - 1] = (
            -pacf / weight * dot(d_forward[: k + 1], forward[k - 1])
            - dot(ahead, backward[k - 1, k:])
            - dot(behind[1:], forward[k - 1, k + 1 :])
        )
        for t in range(k + 1):
            d_forward[t] *= weight
        for t in range(len(ahead)):
            behind[t], ahead[t] = behind[t + 1] - pacf * ahead[t], ahead[t] - pacf * behind[t + 1]
        d_backward[n - 1] = 0.0
    ahead, behind, later, d_pull = d_forward[1:n], d_backward[1:n], d_u[1:n], 0.0
    for t in range(n - 1):
        later[t] = ahead[t] - first * behind[t]
        d_pull -= ahead[t] + behind[t]
    d_u[0] = d_forward[0] * root * other
    for t in range(n - 1):
        d_u[t] += behind[t] - first * ahead[t]
    d_own[CONSTANT] = d_pull * root / other - d_forward[0]
    through_ends = d_forward[0] * u[0] * first / other + d_pull * own[CONSTANT] / other**3
    return 2 * (through_ends + root * (dot(ahead, u) + dot(behind, u[1:])))


@jit
def _joint(errors: Floats, present: Floats, own: Floats, nu: float, d_own: Floats, d_shared: Floats) -> float:
    """The joint law of each date's errors, which it overwrites with the slopes in them."""
    count, dates = errors.shape
    size, along, distance, members = np.ones(dates), np.zeros(dates), np.zeros(dates), np.zeros(dates)
    for i in range(count):
        loading, row = own[i, LOADING], errors[i]
        add_scaled(size, loading**2, present[i])
        add_scaled(along, loading, row)
        add_scaled(members, 1.0, present[i])
        for t in range(dates):
            distance[t] += row[t] ** 2
    total, weight, factor = 0.0, np.ones(dates), np.empty(dates)
    for t in range(dates):
        distance[t] -= along[t] ** 2 / size[t]
        factor[t] = along[t] / size[t]
        total -= math.log(size[t]) / 2
        if nu < math.inf:
            weight[t], tail = (nu + members[t]) / (nu + distance[t]), math.log1p(distance[t] / nu)
            total -= (nu + members[t]) * tail / 2
            d_shared[NU] += (weight[t] * distance[t] / nu - tail) / 2
        else:
            total -= distance[t] / 2
        size[t] = 1 / size[t]
    if nu < math.inf:
        tally = np.bincount(members.astype(np.intp))  # how many dates have 0, 1, 2 … series
        total += _normaliser(nu, tally)
        d_shared[NU] += (_normaliser(nu * 1.0001, tally) - _normaliser(nu * 0.9999, tally)) / (nu * 0.0002)
    for i in range(count):
        loading, row = own[i, LOADING], errors[i]
        for t in range(dates):
            row[t] = weight[t] * (loading * factor[t] * present[i, t] - row[t])
        d_own[i, LOADING] = -dot(row, factor) - loading * dot(size, present[i])
    return total


@jit
def _normaliser(nu: float, tally: Positions) -> float:
    total = 0.0
    for members in range(len(tally)):
        if tally[members]:
            constant = math.lgamma((nu + members) / 2) - math.lgamma(nu / 2) - members / 2 * math.log(nu / 2)
            total += tally[members] * constant
    return total
