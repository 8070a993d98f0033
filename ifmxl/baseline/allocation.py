"""The Schedule sheet: areas that the user gives to prescriptions."""

from dataclasses import dataclass

import numpy as np

from ifmxl.baseline.runs import EVERY_STRATUM, Runs, stratum_places, usual_values
from ifmxl.core.arrays import Floats
from ifmxl.core.names import identity, suggestion
from ifmxl.core.problems import Problem, refuse, some_of
from ifmxl.project.model import Project

_AREA_TOLERANCE = 5e-4  # allows for areas typed to a few digits, and stays inside the 0.1% rule for year 0


@dataclass(frozen=True, eq=False)
class Allocation:
    areas: Floats  # for each run
    records: dict[int, int]  # each run's row of Schedule; none where the optimiser chose


def typed_allocation(project: Project, runs: Runs, scenario: str) -> Allocation | None:
    table = project["Schedule"]
    own = table.values("scenario") == scenario
    if not own.any():
        return None
    problems: list[Problem] = []
    places, typed = stratum_places(table, runs.strata, problems), usual_values(project, table, "area")
    general, names = own & (places == EVERY_STRATUM), table.values("prescription")
    problems += table.problems("stratum", general & ~np.isnan(typed), "An area has no stratum.", "Say where it lies.")
    refuse(problems)
    run_of = {pair: run for run, pair in enumerate(zip(runs.stratum, runs.prescription_ids, strict=True))}
    areas, records, unscheduled = np.zeros(len(runs)), {}, []
    for stratum, (name, area) in enumerate(zip(runs.strata, runs.areas, strict=True)):
        of_stratum = own & (places == stratum)
        rows = np.flatnonzero(of_stratum if of_stratum.any() else general)
        if not len(rows):
            unscheduled.append(name)
            continue
        blanks, rest = rows[np.isnan(typed[rows])], area - np.nansum(typed[rows])
        misfit = -rest if len(blanks) else abs(rest)  # a blank area takes any surplus
        if len(blanks) > 1:
            found = f"Two prescriptions would each take the rest of '{name}'."
            problems.append(table.problem("area", blanks[1], found, "Give all but one of them a stratum and an area."))
        elif misfit > _AREA_TOLERANCE * area:
            found = f"The {scenario} areas of '{name}' come to {area - rest:,.2f} {runs.area_unit}, not {area:,.2f}."
            problems.append(table.problem("area", rows[-1], found, "Correct them, or leave one blank for the rest."))
        for record in rows.tolist():
            run = run_of.get((stratum, identity(names[record])))
            if run is None:
                cure = suggestion(names[record], runs.prescription[runs.stratum == stratum])
                problems.append(table.problem("prescription", record, f"'{name}' has no run '{names[record]}'.", cure))
            else:
                areas[run], records[run] = max(rest, 0) if record in blanks else typed[record], record
    if unscheduled:
        found = f"The {scenario} has no prescription for {some_of(unscheduled)}."
        cure = "Add a row for each, or one with no stratum for all the rest."
        problems.append(table.problem("stratum", int(own.argmax()), found, cure))
    refuse(problems[:50])
    return Allocation(areas, records)
