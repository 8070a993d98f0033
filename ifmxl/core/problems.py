"""What can be wrong: a Problem stops the calculation, a Check comes with its result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

Level = Literal["note", "warning", "block"]
LEVELS: tuple[Level, ...] = ("block", "warning", "note")


@dataclass(frozen=True)
class Problem:
    """Bad input: where it is, what was found and what to do. `sheet` and `cell` may be empty."""

    sheet: str
    cell: str
    found: str
    cure: str

    @property
    def place(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return f"{self.place}{': ' if self.place else ''}{self.found} {self.cure}"


class InputError(ValueError):
    """Every problem found in one pass over the input."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


def refusal(found: str, cure: str) -> InputError:
    """For what is wrong with a file or a command as a whole, not with one cell."""
    return InputError([Problem("", "", found, cure)])


def refuse(problems: Sequence[Problem]) -> None:
    if problems:
        raise InputError(problems)


@dataclass(frozen=True)
class Check:
    """A finding about a calculated project. `section` is where the methodology states the rule."""

    id: str
    level: Level
    message: str
    section: str = ""

    def to_dict(self) -> dict[str, str]:
        return {"id": self.id, "level": self.level, "message": self.message, "section": self.section}


def some_of(items: Iterable[object], most: int = 5) -> str:
    """A list short enough for a message: 'a, b, c and 12 more'."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest
