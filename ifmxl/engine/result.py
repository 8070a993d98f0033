"""The calculation from end to end, and what it gives."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Generic

import pandas as pd

from ifmxl.core.problems import LEVELS, Check, refuse
from ifmxl.core.version import __version__
from ifmxl.engine import settlement
from ifmxl.engine.accounting import Accounting, Ledger, StepsT
from ifmxl.engine.checklist import checklist
from ifmxl.engine.checks import common_checks
from ifmxl.engine.filling import derive_figures
from ifmxl.engine.follow_on_problems import follow_on_problems
from ifmxl.engine.stakes import Stake, Trials, largest_first
from ifmxl.engine.validation import credit_problems
from ifmxl.factors import Factor
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import NOWHERE, Figures, time_key
from ifmxl.project.model import Project
from ifmxl.project.schema import Field

# The ledger's columns that are published, where a methodology has them. The rest are working steps.
PERIOD_KEYS = (
    *("start", "end", "project_change", "baseline_change", "leakage", "uncertainty", "deduction"),
    *("onsite", "secondary_effects", "result", "total", "buffer", "net", "reversal", "carried"),
)


@dataclass(frozen=True, eq=False)
class Result(Generic[StepsT]):
    project: Project
    accounting: Accounting[StepsT]
    figures: Figures
    ledger: Ledger[StepsT]
    checks: tuple[Check, ...]
    assumptions: tuple[Assumption, ...]
    trials: Trials

    def __repr__(self) -> str:
        """Short, as the fields' own would fill a notebook with every table and declaration."""
        counts = f"{len(self.ledger.periods)} periods, {len(self.checks)} checks"
        return f"<Result under {self.project.methodology.id}: {counts}{', blocked' if self.blocked else ''}>"

    @property
    def blocked(self) -> bool:
        return any(check.level == "block" for check in self.checks)

    @property
    def periods(self) -> pd.DataFrame:
        """A row a reporting period. `result` is signed and before the buffer; `total` is what is issued."""
        return _published(self.ledger.periods)

    @cached_property
    def vintages(self) -> pd.DataFrame:
        """A row for each calendar year of each period that issued credits, unrounded and whole."""
        return settlement.vintages(
            self.ledger.periods[self.ledger.periods["total"] > 0], self.project.methodology.whole_credits
        )

    @property
    def ex_ante(self) -> pd.DataFrame | None:
        """The credits forecast from Projection, a row a project year."""
        return None if self.ledger.ex_ante is None else _published(self.ledger.ex_ante)

    @property
    def sites(self) -> pd.DataFrame | None:
        """A programme's credits by site and period."""
        return self.ledger.sites

    @property
    def checklist(self) -> pd.DataFrame:
        return checklist(self.project)

    @property
    def factors(self) -> tuple[Factor, ...]:
        used = (*self.ledger.factors, *(f for source in self.figures.sources.values() for f in source.factors))
        return tuple({factor.key: factor for factor in used}.values())

    @cached_property
    def readings(self) -> pd.DataFrame:
        """Each reading that applies, with the credits that each other choice would give."""
        rows = [
            (setting.name, self.project.setting(setting.key), other, *self._credits_under(setting, other))
            for setting in self.project.methodology.settings
            if setting.is_reading and self.uses(setting)
            for other in setting.choices
            if other != self.project.setting(setting.key)
        ]
        return pd.DataFrame(rows, columns=["reading", "chosen", "other", "total", "net", "ex_ante_total"])

    @cached_property
    def stakes(self) -> pd.DataFrame:
        """What the credits rest on: each reading, default and assumption that moves them, largest first."""
        settings = filter(self.uses, self.project.methodology.settings)
        found = [stake for setting in settings for stake in self.trials.setting_stakes(setting)]
        found += filter(None, map(self.trials.assumption_stake, self.assumptions))
        return pd.DataFrame(largest_first(found), columns=[field.name for field in fields(Stake)])

    def uses(self, setting: Field) -> bool:
        """Whether a setting can bear on this project: the inventory's cannot where it has none."""
        sources, parts = set(self.figures.sources), self.project.methodology.parts
        if "schedule" in sources:  # its wood is stored by the rules for harvests
            sources.add("harvests")
        own = self.project.methodology.used_for(setting) == "credits"
        return own or any(setting in parts[source].settings for source in sources)

    def _credits_under(self, setting: Field, choice: str) -> tuple[float | None, ...]:
        ledger = self.trials.with_setting(setting, choice)
        if ledger is None:
            return None, None, None
        forecast = None if ledger.ex_ante is None else float(ledger.ex_ante["total"].sum())
        return float(ledger.periods["total"].sum()), float(ledger.periods["net"].sum()), forecast

    def to_dict(self) -> dict[str, Any]:
        """What `ifmxl calc --json` prints."""
        periods = [
            {**period, "vintages": records(self.vintages[self.vintages["period"] == number].drop(columns="period"))}
            for number, period in enumerate(records(self.periods), 1)
        ]
        return {
            "ifmxl": __version__,
            "name": self.project.setting("name"),
            "methodology": self.project.methodology.id,
            "baseline": dict(self.ledger.baseline),
            "periods": periods,
            "ex_ante": None if self.ex_ante is None else records(self.ex_ante),
            "sites": None if self.sites is None else records(self.sites),
            "origins": {name: self._origins(name) for name in self.figures.frames},
            "readings": records(self.readings),
            "stakes": records(self.stakes),
            "checklist": records(self.checklist),
            "checks": [check.to_dict() for check in self.checks],
        }

    def _origins(self, sheet: str) -> list[dict[str, Any]]:
        when = self.figures.frames[sheet][[time_key(sheet)]]
        rows = records(when.join(self.figures.origins[sheet]))
        return [{key: value for key, value in row.items() if value != NOWHERE} for row in rows]


def calculate(project: Project, accounting: Accounting[StepsT]) -> Result[StepsT]:
    if problems := credit_problems(project, accounting):
        refuse(problems + follow_on_problems(project, accounting, problems))
    figures = derive_figures(project, accounting)
    ledger = accounting.ledger(project, figures)
    checks = [
        *project.notes,
        *(check for source in figures.sources.values() for check in source.checks),
        *accounting.checks(project, figures, ledger),
        *common_checks(project, figures, ledger),
    ]
    gravest_first = sorted(dict.fromkeys(checks), key=lambda check: LEVELS.index(check.level))
    trials = Trials(project, accounting, figures, ledger)
    return Result(
        project=project,
        accounting=accounting,
        figures=figures,
        ledger=ledger,
        checks=tuple(map(trials.priced, gravest_first)),
        assumptions=tuple(check for check in gravest_first if isinstance(check, Assumption)),
        trials=trials,
    )


def _published(periods: pd.DataFrame) -> pd.DataFrame:
    return periods[[key for key in PERIOD_KEYS if key in periods]]


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as JSON holds them: ISO dates, and null for no figure."""
    columns = {
        key: (column.dt.strftime("%Y-%m-%d") if column.dtype.kind == "M" else column).tolist()
        for key, column in frame.items()
    }
    rows = zip(*columns.values(), strict=True)
    return [{key: None if value != value else value for key, value in zip(columns, row, strict=True)} for row in rows]
