"""From raw cells to a Project, with every problem in one go."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from ifmxl import registry
from ifmxl.core.limits import MOST_PROBLEMS
from ifmxl.core.names import near_matches
from ifmxl.core.problems import Check, InputError, Problem, in_other_cells, refuse, some_of
from ifmxl.engine.follow_on_problems import follow_on_problems
from ifmxl.engine.sources import SOURCE_SHEETS
from ifmxl.engine.validation import credit_problems
from ifmxl.files.grid import Cells, Grid, collector_paused
from ifmxl.inventory.cruise_columns import COLUMN_MAP
from ifmxl.project.description import Description
from ifmxl.project.model import Project, Table
from ifmxl.project.schema import Field, Sheet
from ifmxl.project.sheets import FORMAT_VERSION, VERSION
from ifmxl.reading.columns import Column
from ifmxl.reading.cruise.field_sheets import FieldSheet
from ifmxl.reading.cruise.reading import check_column_map, field_sheet_names, locate_cruise, with_ordinary_tables
from ifmxl.reading.evidence import Evidence
from ifmxl.reading.findings import Findings
from ifmxl.reading.settings import (
    METHODOLOGY,
    SettingsSheet,
    find_settings,
    locate_settings,
    read_entries,
    with_usual_units,
)
from ifmxl.reading.sheet_names import check_other_sheets, find_sheet
from ifmxl.reading.tables import RawTable, locate, read_columns

_PROJECT = Sheet("Project", "The settings.", (), aliases=("Projet",))


@collector_paused()
def read_project(cells: Cells) -> Project:
    """Raises InputError. Inputs that only credits need may be missing: `calculate` checks for those."""
    findings = Findings()
    settings_sheet = _settings_sheet(cells, findings)
    _refuse_newer_format(settings_sheet)
    methodology = _methodology(settings_sheet)
    settings = locate_settings(settings_sheet, methodology.settings, findings, _all_settings)
    column_map = _column_map(methodology, cells, findings)
    field_sheets = _field_sheets(methodology, settings, column_map, cells, findings)
    raw = [
        field_sheets[sheet.name].raw if sheet.name in field_sheets else _raw_table(sheet, cells, findings)
        for sheet in methodology.sheets
        if sheet != COLUMN_MAP
    ]
    # Every template has 'How to'; judging a sheet's name takes loading all the methodologies.
    ours = ("How to", settings_sheet.name, column_map.name, *(table.name for table in raw))
    others = [name for name in cells if name not in ours]
    empty = [table.sheet for table in raw if not any(map(len, table.columns))]
    check_other_sheets(cells, others, empty, partial(_foreign_sheets, methodology), findings)

    columns = [*settings.values(), *(column for table in raw for column in table.columns)]
    evidence = Evidence(columns, _early_setting(settings, "date_order"))
    project = Project(
        methodology=methodology,
        entries=read_entries(settings, evidence, findings),
        tables={},
        settings_sheet=settings_sheet.name,
    )
    if not project.typed("units"):
        _warn_of_assumed_units(columns, project.units, findings)
    tables = {table.sheet.name: read_columns(table, project.units, evidence, findings) for table in raw}
    project = replace(
        project,
        entries=with_usual_units(project.entries, methodology.settings, project.units),
        tables={sheet.name: tables.get(sheet.name, column_map) for sheet in methodology.sheets},
    )
    project = with_ordinary_tables(project, field_sheets, findings)
    if findings.problems:
        problems = [*findings.problems, *_calculation_problems(project, cells, findings)]
        refuse(_capped(problems + follow_on_problems(project, registry.accounting(project), problems)))
    return replace(project, notes=tuple(findings.notes))


def read_table(
    sheet: Sheet,
    name: str,
    grid: Grid,
    units: str,
    problems: list[Problem],
    near_misses: bool = True,
    notes: list[Check] | None = None,
) -> Table:
    """One sheet by its declaration; `units` is 'US' or 'Metric'.

    What is wrong is added to `problems`, and what was assumed or passed over to `notes`.
    """
    findings = Findings(problems, [] if notes is None else notes)
    raw = locate(sheet, name, grid, findings, tuple if near_misses else None)
    return read_columns(raw, units, Evidence(raw.columns), findings)


def _settings_sheet(cells: Cells, findings: Findings) -> SettingsSheet:
    if name := find_sheet(_PROJECT, cells, findings):
        return find_settings(name, cells[name]())
    near = [name for name in near_matches("Project", cells) if name.casefold() != "projection"]
    cure = f"If '{near[0]}' is it, rename it." if near else "Start from a template, which 'ifmxl new' writes."
    others = f", only {some_of(cells, 8)}" if cells else ""
    found = f"There is no sheet named Project{others}."
    raise InputError([Problem("Project", "", found, cure)])


def _refuse_newer_format(sheet: SettingsSheet) -> None:
    """Checked first, since what looks like an error here may be right in a newer format."""
    ignored = Findings()
    columns = locate_settings(sheet, (replace(VERSION, kind="number"),), ignored)
    for key, entry in read_entries(columns, Evidence(()), ignored).items():
        if entry.value is not None and entry.value > FORMAT_VERSION:
            found = f"The format version is {entry.value:g}, which is newer than this ifmxl reads ({FORMAT_VERSION})."
            raise InputError([Problem(sheet.name, columns[key].address(0), found, "Upgrade ifmxl.")])


def _methodology(sheet: SettingsSheet) -> Description:
    """The project's methodology. Raises at once if there is none, since it decides which sheets to read."""
    findings = Findings()
    columns = locate_settings(sheet, (METHODOLOGY,), findings, tuple)
    entry = read_entries(columns, Evidence(()), findings).get("methodology")
    refuse(findings.problems)
    if entry is None or entry.value is None:
        cell = columns["methodology"].address(0) if entry else ""
        cure = f"Add a row with 'Methodology' and, to its right, one of: {', '.join(METHODOLOGY.choices)}."
        raise InputError([Problem(sheet.name, cell, "The setting 'Methodology' has no value.", cure)])
    return registry.description(entry.value)


def _raw_table(sheet: Sheet, cells: Cells, findings: Findings) -> RawTable:
    name, grid = _grid_of(sheet, cells, findings)
    if grid is None:
        return RawTable(sheet, name)
    return locate(sheet, name, grid, findings, partial(_all_columns, sheet.name))


def _grid_of(sheet: Sheet, cells: Cells, findings: Findings) -> tuple[str, Grid | None]:
    """The sheet's name as the user spells it, and its cells; None if it is absent or cannot be read."""
    name = find_sheet(sheet, cells, findings)
    if name is None:
        return sheet.name, None
    try:
        return name, cells[name]()
    except InputError as error:
        findings.problems += error.problems
        findings.misread_sheets.add(name)
        return name, None


def _column_map(methodology: Description, cells: Cells, findings: Findings) -> Table:
    """Read before the field sheets, whose headers it explains."""
    raw = _raw_table(COLUMN_MAP, cells, findings)
    table = read_columns(raw, methodology.units, Evidence(()), findings)
    check_column_map(methodology, table, findings)
    return table


def _early_setting(settings: Mapping[str, Column], key: str) -> str | None:
    """A choice that the reading itself depends on. Any fault in it is reported when all the settings are read."""
    columns = {key: settings[key]} if key in settings else {}
    return next((entry.value for entry in read_entries(columns, Evidence(()), Findings()).values()), None)


def _field_sheets(
    methodology: Description, settings: Mapping[str, Column], column_map: Table, cells: Cells, findings: Findings
) -> dict[str, FieldSheet]:
    grids = {name: _grid_of(methodology.sheet(name), cells, findings) for name in field_sheet_names(methodology)}
    return locate_cruise(
        methodology,
        grids,
        method=_early_setting(settings, "biomass_method"),
        only_species=_early_setting(settings, "only_species"),
        column_map=column_map,
        findings=findings,
        other_columns=_all_columns,
    )


def _all_methodologies() -> list[Description]:
    return [registry.description(name) for name in registry.METHODOLOGY_IDS]


def _all_settings() -> tuple[Field, ...]:
    return tuple(setting for each in _all_methodologies() for setting in each.settings)


def _all_columns(sheet_name: str) -> tuple[Field, ...]:
    return tuple(c for each in _all_methodologies() for s in each.sheets if s.name == sheet_name for c in s.columns)


def _foreign_sheets(methodology: Description) -> list[Sheet]:
    own = {sheet.name for sheet in methodology.sheets}
    return [sheet for each in _all_methodologies() for sheet in each.sheets if sheet.name not in own]


def _warn_of_assumed_units(columns: Iterable[Column], units: str, findings: Findings) -> None:
    assumed = [
        f"{column.field.name} in {column.field.quantity.usual(units)}"
        for column in columns
        if column.field.quantity and not column.unit and not column.blank.all()
    ]
    if assumed:
        found = f"The setting Units is blank, so {units} units were assumed: {some_of(dict.fromkeys(assumed))}."
        findings.tell("warning", "units-assumed", "", "", found, "Set Units, or put the unit in each header.")


def _calculation_problems(project: Project, cells: Cells, findings: Findings) -> list[Problem]:
    """After an input error, also list what `calculate` would refuse, except what only follows from that error."""
    if not any(map(project.has, ("Baseline", "Monitoring", "Prescriptions"))):
        return []
    already_refused = project.missing(*findings.unread_settings)
    # Blanks are no fault while a sheet that could fill them went unread.
    sources = (project[name] for name in SOURCE_SHEETS if name in project.tables)
    unread = any(not len(table) and table.name in findings.misread_sheets for table in sources)
    judged = {project.settings_sheet} if unread else cells.keys() - findings.misread_sheets
    problems = in_other_cells(credit_problems(project, registry.accounting(project)), findings.problems)
    return [problem for problem in problems if problem.sheet in judged and problem not in already_refused]


def _capped(problems: list[Problem]) -> list[Problem]:
    if len(problems) <= MOST_PROBLEMS:
        return problems
    rest = problems[MOST_PROBLEMS:]
    found = f"There are more problems, in {some_of(dict.fromkeys(problem.sheet for problem in rest))}."
    return [*problems[:MOST_PROBLEMS], Problem("", "", found, "Mend those above, and try again.")]
