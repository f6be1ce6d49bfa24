"""Data that ship with the package."""

from importlib.resources import files

import numpy as np
import pandas as pd

from bayes_ur.core.errors import InputError

__all__ = ["deflators", "fred_md", "nelson_plosser", "nile"]


def nelson_plosser(vintage: int = 1988) -> pd.DataFrame:
    """Fourteen annual US series, indexed by year, in natural logs except `bond_yield`.

    The 1970 vintage is that of Nelson and Plosser (1982), and the 1988 one its extension by Schotman and
    van Dijk (1991). The figures are those of the R package urca (`nporg` and `npext`). The series start in
    different years, and are blank before.

    >>> nelson_plosser()["real_gnp"].dropna().index[[0, -1]].tolist()
    [1909, 1988]
    """
    if vintage not in (1970, 1988):
        raise InputError(f"vintage must be 1970 or 1988, not {vintage!r}.")
    table = _read(f"nelson_plosser_{int(vintage)}.csv")
    if vintage == 1970:  # stored in levels, as published
        logged = table.columns.drop("bond_yield")
        table[logged] = np.log(table[logged])
    return table


def fred_md() -> pd.DataFrame:
    """Six monthly US series from January 1959 to July 2024, untransformed, indexed by month.

    They are the federal funds rate `FEDFUNDS`, the unemployment rate `UNRATE` and the ten-year Treasury yield `GS10`,
    in percent; the indices of consumer prices `CPIAUCSL` and industrial production `INDPRO`; and nonfarm employment
    `PAYEMS`, in thousands. All but the two interest rates are seasonally adjusted.

    The figures come from the Federal Reserve Board and the Bureau of Labor Statistics, through FRED-MD, the database
    of the Federal Reserve Bank of St. Louis (McCracken and Ng 2016).

    >>> float(fred_md().loc["2020-04", "UNRATE"])
    14.8
    """
    table = _read("fred_md.csv")
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


def deflators() -> pd.DataFrame:
    """The implicit price deflators of US GDP, `gdp`, and of personal consumption, `pce`, from 1947Q1 to 2024Q2.

    Both are seasonally adjusted, with 2017 = 100. The figures are those of the Bureau of Economic Analysis, in table
    1.1.9 of the national accounts as published on 29 August 2024. Inflation is 400 times the change in their logs.

    >>> deflators().loc["2024Q2"].tolist()
    [124.984, 123.134]
    """
    table = _read("deflators.csv")
    return table.set_axis(pd.PeriodIndex(table.index, freq="Q"))


def nile() -> pd.Series:
    """The Nile's annual flow at Aswan from 1871 to 1970, in 10⁸ m³, indexed by year. Its mean falls in 1899.

    The figures are those of R's `Nile` (Cobb 1978; Durbin and Koopman 2001).

    >>> nile().loc[1898:1899].tolist()
    [1100.0, 774.0]
    """
    return _read("nile.csv")["nile"]


def _read(name: str) -> pd.DataFrame:
    with (files(__name__) / name).open() as file:
        return pd.read_csv(file, index_col=0).astype(float)
