"""How persistent is US inflation, by four measures at once? The series start between 1860 and 1900, and end in 1988."""

import bayes_ur as bu

logs = bu.datasets.nelson_plosser()[["cpi", "gnp_deflator", "nominal_wages", "money_stock"]]
growth = 100 * logs.diff()

pooled = bu.pool(growth, order=2, seed=1, draws=1000)
print(pooled, end="\n\n")
pooled.plot().savefig("pooled.png")

# The shortest series gains most from the others.
print("Wages alone: ", pooled.alone["nominal_wages"].format_pieces())
print("Wages pooled:", pooled["nominal_wages"].format_pieces())

# The levels are another matter. A unit root has a probability of its own, to be read beside the prior's.
levels = bu.pool(logs, order=2, trend="ct", seed=1, draws=1000)
print(f"P(the typical level has a unit root) = {levels.unit_root_probability():.2f}, from {levels.prior.unit_root:.2f}")
