"""--set NAME=VALUE."""

from dataclasses import replace

from ifmxl.core.names import suggestion
from ifmxl.core.problems import Check, Problem, refusal, refuse
from ifmxl.files.grid import Grid
from ifmxl.importers.choices import by_name
from ifmxl.project.model import Project
from ifmxl.project.schema import Sheet
from ifmxl.reading.labels import known_label
from ifmxl.reading.reader import read_table


def with_settings(project: Project, typed_settings: tuple[str, ...], notes: list[Check]) -> Project:
    """Each is read as the Project sheet would read it, so a name may have its unit: 'Plot area (m2)=400'."""
    settings = tuple(setting for setting in project.methodology.settings if setting.key != "methodology")
    labels = {name: known_label(name, settings) for name in by_name(typed_settings, "--set")}
    # Units comes first, since it gives the unit of the others.
    in_order = sorted(by_name(typed_settings, "--set").items(), key=lambda item: item[0].casefold() != "units")
    for name, typed in in_order:
        if (label := labels[name]) is None:
            cure = f"Write it as NAME=VALUE. {suggestion(name, [each.name for each in settings])}"
            raise refusal(f"--set names no setting of {project.methodology.id} for '{typed}'.", cure)
        setting = label.field
        problems: list[Problem] = []
        table = read_table(Sheet("", "", (setting,)), "", Grid([[name], [typed]]), project.units, problems, notes=notes)
        refuse([replace(problem, sheet=f"--set {setting.name}", cell="") for problem in problems])
        values = table.frame[setting.key].dropna().tolist()
        if not values:
            raise refusal(f"--set {setting.name}: '{typed}' is no value.", setting.help)
        value = values[0].date() if setting.kind == "date" else values[0]
        project = project.with_setting(setting.key, value, table.units.get(setting.key, ""))
    return project
