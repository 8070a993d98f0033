"""Published figures, each with its unit and source."""

from dataclasses import dataclass
from importlib.resources import files

import pandas as pd


@dataclass(frozen=True)
class Factor:
    """A figure that a result used. It gets a labelled cell, which formulas name as `{key}`."""

    key: str
    name: str
    value: float
    unit: str
    source: str
    doubt: str = ""  # why the user should confirm it, if it is unverified


def read_table(name: str, package: str = __name__) -> pd.DataFrame:
    """A data file of this package or another. Its leading '#' lines give the units and the source."""
    with files(package).joinpath(f"{name}.csv").open(encoding="utf-8") as text:
        while True:
            header_at = text.tell()
            if not text.readline().startswith("#"):
                text.seek(header_at)
                return pd.read_csv(text)
