"""The fourteen Nelson–Plosser series by every default method: ρ and the half-life, in LaTeX, CSV and a plot."""

import bayes_ur as bu

tables = bu.compare_many(bu.datasets.nelson_plosser(), trend="ct", seed=1)
print(tables, end="\n\n")

for name, table in tables.items():
    print(f"{name}: {table.recommended.half_life}")

tables.to_latex("nelson_plosser.tex")
tables.to_csv("nelson_plosser.csv")
tables.plot().savefig("nelson_plosser.png")
