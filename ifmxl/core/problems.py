"""What can be wrong: a Problem stops the calculation, a Check comes with its result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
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
    # Where one problem repeats down a column: its other cells, and what would be said of each alone.
    other_cells: tuple[str, ...] = field(default=(), repr=False)
    found_in_each: str = field(default="", repr=False)

    @property
    def cells(self) -> tuple[str, ...]:
        return (self.cell, *self.other_cells)

    @property
    def place(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return f"{self.place}{': ' if self.place else ''}{self.found} {self.cure}"


def repeated(sheet: str, cells: Sequence[str], found: str, cure: str) -> Problem:
    """One problem for many cells of a column."""
    in_all = f"{found} There are {len(cells):,} such cells: {some_of(cells)}."
    return Problem(sheet, cells[0], in_all, cure, other_cells=tuple(cells[1:]), found_in_each=found)


def in_other_cells(problems: Iterable[Problem], known: Iterable[Problem]) -> list[Problem]:
    """The problems, less the cells that `known` names: a refused cell is read as a blank, which is no new fault."""
    named = {(problem.sheet, cell) for problem in known for cell in problem.cells if cell}
    kept = []
    for problem in problems:
        cells = [cell for cell in problem.cells if (problem.sheet, cell) not in named]
        if len(cells) == len(problem.cells):
            kept.append(problem)
        elif len(cells) == 1:
            kept.append(Problem(problem.sheet, cells[0], problem.found_in_each, problem.cure))
        elif cells:
            kept.append(repeated(problem.sheet, cells, problem.found_in_each, problem.cure))
    return kept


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
