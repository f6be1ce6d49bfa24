"""The fourteen Nelson–Plosser series by every default method: ρ and the half-life, in LaTeX, CSV and a plot."""

import bayes_ur as bu

tables = bu.compare_many(bu.datasets.nelson_plosser(), trend="ct", seed=1)
print(tables, end="\n\n")

rows = tables.to_frame().query("method == 'bayes_robust'")
print(
    rows[["series", "half_life", "half_life_lower", "half_life_upper", "half_life_unit"]]
    .round(1)
    .to_string(index=False)
)

tables.to_latex("nelson_plosser.tex")
tables.to_csv("nelson_plosser.csv")
tables.plot().savefig("nelson_plosser.png")
