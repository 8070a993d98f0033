"""The growing season, and how many seasons lie between two days."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.core.problems import InputError
from ifmxl.inventory.design import as_dates
from ifmxl.project.model import Project

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_SPAN = re.compile(r"([a-z]+)\.?(?:\s*(?:-|–|—|\sto\s|\sthrough\s)\s*([a-z]+)\.?)?")
_SHARE = re.compile(r"([a-z]+)\.?\s*[:=]?\s*(\d+(?:\.\d+)?)\s*%?\s*[,;]?\s*")
_WHOLE_YEAR = ("whole year", "all year")


@dataclass(frozen=True)
class Season:
    """By month, from January."""

    weights: tuple[float, ...] = (1.0,) * 12
    by_day: bool = True  # each day of a month has the month's weight; otherwise the month has it as a whole

    def between(self, first_day: ArrayLike, last_day: ArrayLike) -> Floats:
        """Seasons from the start of one day to the start of another, both as ordinals. Negative backwards."""
        (first_year, first_share), (last_year, last_share) = self._elapsed(first_day), self._elapsed(last_day)
        return (last_year - first_year) + (last_share - first_share)

    def _elapsed(self, ordinals: ArrayLike) -> tuple[Floats, Floats]:
        """Each day's year, and the share of that year's season that has passed."""
        days = as_dates(ordinals)[..., None]
        year = days.astype("datetime64[Y]")
        firsts = (year.astype("datetime64[M]") + np.arange(13)).astype("datetime64[D]")
        lengths = np.diff(firsts).astype(float)
        passed = np.clip((days - firsts[..., :-1]).astype(float) / lengths, 0, 1)
        weights = np.array(self.weights) * (lengths if self.by_day else 1.0)
        return year[..., 0].astype(float), (weights * passed).sum(axis=-1) / weights.sum(axis=-1)


def parse_season(text: str) -> Season:
    """From 'May-August', or from percentages such as 'Apr 10, May 30, Jun 30, Jul 20, Aug 10'."""
    plain = text.strip().casefold()
    if plain in _WHOLE_YEAR:
        return Season()
    if span := _SPAN.fullmatch(plain):
        first, last = _month(span[1]), _month(span[2] or span[1])
        return Season(tuple(float((month - first) % 12 <= (last - first) % 12) for month in range(12)))
    if _SHARE.sub("", plain):
        raise ValueError(f"'{text}' is not a growing season.")
    percent: dict[int, float] = {}
    for name, share in _SHARE.findall(plain):
        if (month := _month(name)) in percent:
            raise ValueError(f"{_MONTHS[month].title()} is named twice.")
        percent[month] = float(share)
    if abs(sum(percent.values()) - 100) > 0.5:
        raise ValueError(f"The months' shares sum to {sum(percent.values()):g}%, not 100%.")
    return Season(tuple(percent.get(month, 0.0) for month in range(12)), by_day=False)


def _month(name: str) -> int:
    for month, whole in enumerate(_MONTHS):
        if len(name) >= 3 and whole.startswith(name):
            return month
    raise ValueError(f"'{name}' is not a month.")


def project_season(project: Project) -> Season:
    try:
        return parse_season(project.setting("growing_season") or _WHOLE_YEAR[0])
    except ValueError as error:
        cure = "Type months such as 'May-August', or percentages such as 'Apr 10, May 30, Jun 30, Jul 20, Aug 10'."
        raise InputError([project.problem("growing_season", str(error), cure)]) from None
