"""An import from end to end: recognise the files, ask what they do not say, and fill the sheets."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from ifmxl.core.names import squash, suggestion
from ifmxl.core.problems import Check, Problem, refusal, refuse, some_of
from ifmxl.core.version import __version__
from ifmxl.files.grid import Grid
from ifmxl.importers import any_table, cbm, fia, fia_plots, fvs
from ifmxl.importers.choices import TARGETS, UNITS, CarbonUnit, Choices, Question, by_name
from ifmxl.importers.model_runs import ModelOutput
from ifmxl.importers.model_sheets import model_sheets
from ifmxl.importers.source_tables import SourceTable, open_tables
from ifmxl.importers.tables import Imported
from ifmxl.project.model import Project
from ifmxl.project.schema import Sheet
from ifmxl.reading.reader import read_table


@dataclass(frozen=True)
class _Model:
    read: Callable[[Sequence[SourceTable], Choices, Project], ModelOutput]
    units: tuple[CarbonUnit, ...]
    where_units_are: str = ""


_MODELS = {
    "FVS": _Model(fvs.read, fvs.UNITS, fvs.WHERE_UNITS_ARE),
    "CBM": _Model(cbm.read, cbm.UNITS, cbm.WHERE_UNITS_ARE),
    "table": _Model(any_table.read, UNITS),
}
# kind: (a table that only it has, the tables that it reads)
_SIGNS = {"FVS": (fvs.uses, fvs.uses), "CBM": (cbm.is_pools, cbm.uses), "FIA": (fia.is_own, fia.uses)}


@dataclass(frozen=True, eq=False)
class Found:
    kind: str  # "FVS", "CBM", "FIA", or "table" for any other
    tables: Sequence[SourceTable]
    unread: Sequence[str] = ()  # files that hold no table of this kind

    @property
    def description(self) -> str:
        names = some_of((table.name for table in self.tables), 8)
        return names if self.kind == "table" else f"{names} as {self.kind} output"


def recognise(paths: Iterable[str | PathLike[str]], columns: Sequence[str] = ()) -> Found:
    """What these files and folders hold. Naming a year among `columns` has them read as any other model's."""
    paths = list(paths)
    tables = [table for table in open_tables(map(Path, paths)) if table.headers]
    if not tables:
        raise refusal(f"There are no tables in {some_of(paths)}.", "Name an SQLite, Excel or CSV file.")
    kinds = [kind for kind, (is_own, _) in _SIGNS.items() if any(map(is_own, tables))]
    if not kinds or "year" in map(squash, by_name(tuple(columns), "--column")):
        return Found("table", tables)
    if len(kinds) > 1:
        raise refusal(f"These files hold tables of {' and '.join(kinds)}.", "Name the files of one at a time.")
    used = [table for table in tables if _SIGNS[kinds[0]][1](table)]
    unread = {table.file for table in tables} - {table.file for table in used}
    return Found(kinds[0], used, sorted(file.name for file in unread))


def questions(found: Found) -> tuple[Question, ...]:
    """What must be answered before these files can be imported."""
    if model := _MODELS.get(found.kind):
        listed = "\n".join(f"{unit.name}: {unit.words}" for unit in model.units)
        text = f"The file does not state its carbon units. Which are they?\n{listed}\n{model.where_units_are}"
        return (Question("carbon_units", text.strip(), tuple(unit.name for unit in model.units)),)
    known = fia_plots.evaluations(found.tables)
    return (Question("evaluation", "Which evaluation (EVALID) is the inventory?", known),) if len(known) > 1 else ()


def import_into(project: Project, found: Found, choices: Choices) -> Imported:
    """A copy of the project with the imported sheets. Raises InputError with what is wrong or missing."""
    notes: list[Check] = []
    imported = _filled(with_settings(project, choices.settings, notes), found, choices)
    notes += (note for table in found.tables for note in table.notes)
    imported = replace(imported, checks=(*dict.fromkeys(notes), *imported.checks))
    if found.unread:
        message = f"These files hold no {found.kind} table that ifmxl uses, and were left out: {some_of(found.unread)}."
        imported = replace(imported, checks=(Check("import-unread", "note", message), *imported.checks))
    return imported.with_notes(f"ifmxl {__version__} read {found.description}.")


def _filled(project: Project, found: Found, choices: Choices) -> Imported:
    if found.kind == "FIA":
        model_options = {
            "--carbon-units": choices.carbon_units,
            "--into": choices.into,
            "--prescription": choices.prescriptions,
            "--area": choices.areas,
            "--column": choices.columns,
            "--scale": choices.scale,
        }
        if given := [option for option, value in model_options.items() if value]:
            raise refusal(f"FIA's tables have no use for {', '.join(given)}.", "Leave that out.")
        return fia.fia_sheets(project, found.tables, choices)
    if choices.evaluation:
        raise refusal("Only FIA's tables have evaluations.", "Leave out --evaluation.")
    targets = {squash(name): name for name in TARGETS if name in project.tables}
    if (into := targets.get(squash(choices.into or TARGETS[0]))) is None:
        found_words = f"Runs cannot go into '{choices.into}' under {project.methodology.id}."
        raise refusal(found_words, f"Use one of: {', '.join(targets.values())}.")
    return model_sheets(project, _MODELS[found.kind].read(found.tables, choices, project), choices, into)


def with_settings(project: Project, typed_settings: tuple[str, ...], notes: list[Check]) -> Project:
    """Each is read as the Project sheet would read it."""
    settings = [setting for setting in project.methodology.settings if setting.key != "methodology"]
    known = {squash(name): setting for setting in settings for name in (*setting.aliases, setting.name)}
    for name, typed in by_name(typed_settings, "--set").items():
        if (setting := known.get(squash(name))) is None:
            cure = f"Write it as NAME=VALUE. {suggestion(name, [each.name for each in settings])}"
            raise refusal(f"--set names no setting of {project.methodology.id} for '{typed}'.", cure)
        problems: list[Problem] = []
        table = read_table(
            Sheet("", "", (setting,)), "", Grid([[setting.name], [typed]]), project.units, problems, notes=notes
        )
        refuse([replace(problem, sheet=f"--set {setting.name}", cell="") for problem in problems])
        values = table.frame[setting.key].dropna().tolist()
        if not values:
            raise refusal(f"--set {setting.name}: '{typed}' is no value.", setting.help)
        value = values[0].date() if setting.kind == "date" else values[0]
        project = project.with_setting(setting.key, value, table.units.get(setting.key, ""))
    return project
