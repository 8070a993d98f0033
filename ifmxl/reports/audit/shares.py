"""Shares the change in credits among the settings and sheets that changed, by taking them one after another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ifmxl.core.problems import InputError, refuse
from ifmxl.engine.filling import derive_figures
from ifmxl.engine.result import Result
from ifmxl.engine.validation import credit_problems
from ifmxl.project.model import Project
from ifmxl.reports.audit.input_changes import CHANGED, SETTINGS

METHOD = (
    "Starting from the earlier inputs, each setting and then each sheet is replaced by its new one, with Monitoring "
    "last, and the credits are calculated again. A part is the change at its step, so the parts sum to the whole. "
    "Changes act on each other, and another order would share the same sum differently. Those that cannot be "
    "calculated apart make one step."
)
_LAST = "Monitoring"  # so that a new period's credits fall to the sheet that adds it
_NOTABLE_CREDITS = 1e-6


@dataclass(frozen=True)
class Credits:
    """Summed over the reporting periods. `total` includes the buffer."""

    total: float
    net: float
    reversal: float

    @classmethod
    def of(cls, periods: pd.DataFrame) -> "Credits":
        return cls(*(float(periods[key].sum()) for key in ("total", "net", "reversal")))

    def less(self, other: "Credits") -> "Credits":
        return Credits(self.total - other.total, self.net - other.net, self.reversal - other.reversal)


@dataclass(frozen=True)
class Step:
    """What is replaced at one go."""

    sheets: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()  # by name


@dataclass(frozen=True, kw_only=True)
class Share:
    sheet: str  # 'Project' for a setting; the names are joined by ' + ' for a step of several
    setting: str = ""
    change: Credits

    @property
    def label(self) -> str:
        return f"{self.sheet}: {self.setting}" if self.setting else self.sheet


def shares(earlier: Result, later: Result, changes: pd.DataFrame) -> list[Share]:
    """They sum to the later credits less the earlier."""
    waiting = _steps(later.project, changes)
    reached, end = Credits.of(earlier.periods), Credits.of(later.periods)
    if not waiting and abs(end.total - reached.total) > _NOTABLE_CREDITS:
        return [Share(sheet="Order of rows", change=end.less(reached))]
    if earlier.project.methodology is not later.project.methodology:  # the two have other sheets and settings
        return [Share(sheet=SETTINGS, setting="Methodology, and all else that changed", change=end.less(reached))]
    found = []
    while waiting:
        taken, credits = _next_step(earlier.project, later, waiting)
        step = _joined(taken)
        sheets = [SETTINGS, *step.sheets] if step.settings else step.sheets
        found.append(Share(sheet=" + ".join(sheets), setting=" + ".join(step.settings), change=credits.less(reached)))
        waiting, reached = [each for each in waiting if each not in taken], credits
    return found


def _steps(later: Project, changes: pd.DataFrame) -> list[Step]:
    steps = [Step(settings=(name,)) for name in changes.loc[changes["sheet"] == SETTINGS, "row"]]
    changed = set(changes["sheet"])
    sheets = sorted((name for name in later.tables if name in changed), key=lambda name: name == _LAST)
    # A new plot without its trees could be calculated, but as an empty one.
    plots_differ = (changes.loc[changes["sheet"] == "Plots", "kind"] != CHANGED).any()
    with_plots = [name for name in sheets if plots_differ and "plot" in later[name].frame]
    for name in sheets:
        if name not in with_plots:
            steps.append(Step(sheets=(name,)))
        elif name == with_plots[0]:
            steps.append(Step(sheets=tuple(with_plots)))
    return steps


def _joined(steps: Sequence[Step]) -> Step:
    return Step(
        sheets=tuple(name for step in steps for name in step.sheets),
        settings=tuple(name for step in steps for name in step.settings),
    )


def _next_step(earlier: Project, later: Result, waiting: Sequence[Step]) -> tuple[Sequence[Step], Credits]:
    """The first waiting step that can be calculated; else the first two together, the first three, and so on."""
    choices = [*([step] for step in waiting), *(waiting[:count] for count in range(2, len(waiting)))]
    for taken in choices if len(waiting) > 1 else ():
        project = _with_earlier(later.project, earlier, _joined([step for step in waiting if step not in taken]))
        try:
            refuse(credit_problems(project, later.accounting))
            ledger = later.accounting.ledger(project, derive_figures(project, later.accounting))
        except InputError:
            continue
        return taken, Credits.of(ledger.periods)
    return waiting, Credits.of(later.periods)


def _with_earlier(later: Project, earlier: Project, parts: Step) -> Project:
    """The later project with these parts as they were. It shares the later one's cache, and so its weighed trees."""
    keys = {setting.key for setting in later.methodology.settings if setting.name in parts.settings}
    entries = {key: entry for key, entry in later.entries.items() if key not in keys}
    entries |= {key: entry for key, entry in earlier.entries.items() if key in keys}
    return replace(later, entries=entries, tables={**later.tables, **{name: earlier[name] for name in parts.sheets}})
