"""Checks about something taken on trust. The engine works out the credits if it were otherwise."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ifmxl.core.problems import Check
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project
from ifmxl.project.schema import Field


@dataclass(frozen=True, kw_only=True)
class Assumption(Check):
    """Its message gains the credits at stake, and it joins the list of what the credits rest on.

    Give one of the last three. `other_figures` runs only the ledger again, so prefer it to `other_project`.
    """

    what: str  # a few words for that list: "Blank survival is 100%"
    otherwise: str  # follows a number of credits: "if 1% of trees die each year"
    other_project: Callable[[], Project] | None = field(default=None, compare=False)
    other_figures: Callable[[Figures], Figures] | None = field(default=None, compare=False)
    other_total: float | None = None  # where the check has worked it out itself


def until_chosen(project: Project, setting: Field, other: str, *, id: str, found: str, section: str) -> Assumption:
    """For a reading whose default gives more credits than the text seems to allow.

    It blocks until the user types either choice, and warns from then on. `other` is the choice not in force.
    """
    chosen = project.setting(setting.key)
    if project.typed(setting.key):
        cure = f"The setting '{setting.name}' is '{chosen}', by your choice."
    else:
        cure = f"To submit, set '{setting.name}' to '{chosen}' or '{other}'."
    return Assumption(
        id,
        "warning" if project.typed(setting.key) else "block",
        f"{found} {cure}",
        section,
        what=choice_in_words(setting, chosen),
        otherwise=other_in_words(other),
        other_project=lambda: project.with_setting(setting.key, other),
    )


def choice_in_words(setting: Field, value: str | float) -> str:
    return f"{setting.name}: {value}"


def other_in_words(value: str | float) -> str:
    return f"with '{value}'" if isinstance(value, str) else f"with {value:g}"
