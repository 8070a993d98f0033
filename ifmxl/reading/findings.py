"""What the reader has to say: problems that stop the project, and what it assumed or passed over."""

from dataclasses import dataclass, field

from ifmxl.core.problems import Check, Level, Problem

IN_DOUBT = "column-in-doubt"


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """A column that may matter, and that only the user can explain. A project is warned; an import asks."""

    header: str
    problem: Problem
    answers: tuple[str, ...]  # what it may mean, as Column map would say it


@dataclass(eq=False)
class Findings:
    problems: list[Problem] = field(default_factory=list)
    notes: list[Check] = field(default_factory=list)
    # Sheets with a column that could not be identified, whose blanks therefore mean nothing.
    misread_sheets: set[str] = field(default_factory=set)
    unread_settings: set[str] = field(default_factory=set)  # keys of those whose name or unit was refused
    doubts: list[Doubt] = field(default_factory=list)

    def refuse(self, sheet: str, cell: str, found: str, cure: str) -> None:
        self.problems.append(Problem(sheet, cell, found, cure))

    def refuse_layout(self, sheet: str, cell: str, found: str, cure: str) -> None:
        """A problem with a sheet's columns, after which its blank cells are not complained of."""
        self.refuse(sheet, cell, found, cure)
        self.misread_sheets.add(sheet)

    def doubt(self, header: str, problem: Problem, answers: tuple[str, ...], check: Check | None = None) -> None:
        """`check` is the warning, where it has more to it than the problem's words."""
        self.doubts.append(Doubt(header=header, problem=problem, answers=answers))
        self.notes.append(check or Check(IN_DOUBT, "warning", str(problem)))

    def tell(self, level: Level, id: str, sheet: str, cell: str, found: str, cure: str = "") -> None:
        """Adds a check that comes with the result."""
        self.notes.append(Check(id, level, str(Problem(sheet, cell, found, cure)).rstrip()))
