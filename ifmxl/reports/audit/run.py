"""An audit from end to end. The command and the ribbon both call `audit`."""

import logging
from dataclasses import asdict, astuple, dataclass
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.version import __version__
from ifmxl.engine.result import records
from ifmxl.reports.audit.cells import Altered
from ifmxl.reports.audit.input_changes import input_changes
from ifmxl.reports.audit.issued import issued_checks, issued_until, side_by_side
from ifmxl.reports.audit.received import (
    CREDIT_TOLERANCE,
    Received,
    compare_cells,
    compare_credits,
    receive,
    require_submission,
)
from ifmxl.reports.audit.shares import METHOD, Credits, Share, shares

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """With an earlier submission."""

    file_name: str
    credits: Credits  # the earlier one's, from which the shares start
    shares: tuple[Share, ...]
    inputs: pd.DataFrame  # of input_changes
    periods: pd.DataFrame  # of side_by_side


@dataclass(frozen=True, eq=False, kw_only=True)
class Audit:
    file_name: str
    written_by: str | None  # the version of ifmxl that it names
    cells_compared: bool  # False for another version, whose credits alone are compared
    credit: str  # the name of one: 'ERT'
    credits: Credits  # from its inputs
    stated_total: float | None
    altered: tuple[Altered, ...]
    checks: tuple[Check, ...]
    comparison: Comparison | None

    @property
    def verdict(self) -> str:
        """A sentence or two for the top of a report, or for a message box."""
        total = f"Its inputs give {self.credits.total:,.0f} {self.credit}s, buffer included."
        if not self.cells_compared:
            return f"{self.file_name} is from ifmxl {self.written_by}, so only its credits were compared. {total}"
        if not self.altered:
            return f"No result cell of {self.file_name} is altered. {total}"
        count = f"{len(self.altered):,} result cells of {self.file_name} are"
        if len(self.altered) == 1:
            count = f"1 result cell of {self.file_name} is"
        verdict = f"{count} not what ifmxl would write. {total}"
        if self.stated_total is not None and abs(self.stated_total - self.credits.total) > CREDIT_TOLERANCE:
            verdict += f" Its Summary states {self.stated_total:,.0f}."
        return verdict

    def to_dict(self) -> dict[str, Any]:
        """What `ifmxl audit --json` prints."""
        found: dict[str, Any] = {
            "ifmxl": __version__,
            "written_by": self.written_by,
            "compared": "cells" if self.cells_compared else "credits",
            **asdict(self.credits),
            "stated_total": self.stated_total,
            "altered": [asdict(cell) for cell in self.altered],
            "checks": [check.to_dict() for check in self.checks],
        }
        if comparison := self.comparison:
            inputs = comparison.inputs.drop(columns="date")
            found |= {
                "earlier": asdict(comparison.credits),
                "changes": [
                    {"sheet": s.sheet, "setting": s.setting or None, **asdict(s.change)} for s in comparison.shares
                ],
                "method": METHOD,
                "periods": records(comparison.periods),
                "inputs": records(inputs.assign(**inputs[["earlier", "now"]].map(_for_json).astype(object))),
            }
        return found


def _for_json(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else value


def audit(submission: str | PathLike[str], against: str | PathLike[str] | None = None) -> Audit:
    """`against` is an earlier submission, or any project. Raises InputError if either cannot be calculated."""
    _log.info("Recalculating the submission")
    received = receive(Path(submission))
    require_submission(received)
    _log.info("Comparing its result sheets")
    altered, checks = compare_cells(received) if received.is_of_this_version else compare_credits(received)
    checks += _submission_checks(received)
    comparison = None
    if against is not None:
        _log.info("Recalculating the earlier submission")
        comparison, more = _compared(receive(Path(against)), received)
        checks += more
    return Audit(
        file_name=received.path.name,
        written_by=received.version,
        cells_compared=received.is_of_this_version,
        credit=received.result.project.methodology.credit,
        credits=Credits.of(received.result.periods),
        stated_total=received.stated_total,
        altered=tuple(altered),
        checks=tuple(sorted(checks, key=lambda check: check.level == "note")),
        comparison=comparison,
    )


def _submission_checks(received: Received) -> list[Check]:
    checks = list(received.new_findings)
    for block in (check for check in received.result.checks if check.level == "block"):
        checks.append(
            Check("audit-blocked", "warning", f"A rule blocks its submission. {block.message}", block.section)
        )
    if carried := received.result.project.notes:
        message = (
            "Some findings on Checks come from reading the developer's own file, and cannot be checked without it: "
            f"{some_of(dict.fromkeys(check.id for check in carried))}."
        )
        checks.append(Check("audit-carried-findings", "note", message))
    return checks


def _compared(earlier: Received, later: Received) -> tuple[Comparison, list[Check]]:
    _log.info("Sharing out the change in credits")
    inputs = input_changes(earlier.result.project, later.result.project)
    parts, credit = shares(earlier.result, later.result, inputs), later.result.project.methodology.credit
    start, checks = earlier.result.periods, []
    if earlier.stated_periods is not None:
        as_stated, recalculated = Credits.of(earlier.stated_periods), Credits.of(start)
        if max(map(abs, astuple(recalculated.less(as_stated)))) > CREDIT_TOLERANCE:
            message = (
                f"{earlier.path.name} states {as_stated.total:,.0f} {credit}s, "
                f"but its inputs now give {recalculated.total:,.0f}."
            )
            if earlier.is_of_this_version or not later.is_of_this_version:
                message += " The comparison starts from what they give. Audit that file too."
            else:
                message += f" It is from ifmxl {earlier.version}, so the difference is the first part of the change."
                parts.insert(0, Share(sheet="Version of ifmxl", change=recalculated.less(as_stated)))
                start = earlier.stated_periods
            checks.append(Check("audit-earlier-differs", "warning", message))
    until = issued_until(earlier.result, later.result)
    periods = side_by_side(start, later.result.periods, until)
    comparison = Comparison(
        file_name=earlier.path.name, credits=Credits.of(start), shares=tuple(parts), inputs=inputs, periods=periods
    )
    return comparison, [*issued_checks(periods, inputs, until, credit), *checks]
