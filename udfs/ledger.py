"""A whole project's credits from ranges, through the same reader and calculation as the command line."""

from dataclasses import astuple
from functools import partial
from typing import Any

from ifmxl import registry
from ifmxl.core.names import squash, suggestion
from ifmxl.core.problems import InputError, some_of
from ifmxl.engine.result import Result, calculate
from ifmxl.files.grid import Grid
from ifmxl.layout.page import NO_FIGURE, plain
from ifmxl.reading.reader import read_project

from .arguments import Arg
from .declaration import cell_function
from .errors import NA, VALUE, FunctionError

RANGES = tuple(Arg(f"range_{n}", "table", f"The cells of further sheet {n}.") for n in range(1, 17))

_PROJECT = [
    ["Setting", "Value"],
    ["Methodology", "ACR-CA-1.0"],
    ["Start date", "2024-01-01"],
    ["Buffer", 0.2],
    ["Leakage", 0.4],
]
_BASELINE = [["Year", "Live", "Wood products"], [0, 10000, 0], [20, 5000, 1000]]
_MONITORING = [["Date", "Live", "Live uncertainty"], ["2024-01-01", 10000, 0.08], ["2024-12-31", 10300, 0.08]]


@cell_function(
    "Credits",
    Arg("project", "table", "The settings, laid out as the Project sheet is, with the header row."),
    Arg("baseline", "table", "The cells of Baseline, with its header row."),
    Arg("monitoring", "table", "The cells of Monitoring, with its header row."),
    Arg("projection", "table", "The cells of Projection, with its header row."),
    Arg("show", "text", "Which table to spill.", choices=("periods", "vintages", "ex ante", "sites", "checks")),
    Arg("draft", "boolean", "TRUE shows the figures even if a check blocks the project, marked as a draft."),
    Arg("sheets", "text", 'The names of the further sheets that follow, such as {"Plots","Trees"}.', many=True),
    *RANGES,
    example=(_PROJECT, _BASELINE, _MONITORING, None, "vintages"),
    gives=[
        ["Period", "Year", "Days", "Total", "Buffer", "Net", "Whole total", "Whole buffer", "Whole net"],
        [1, 2024, 366, 300, 60, 240, 300, 60, 240],
    ],
)
def ifm_erts(
    project: Grid,
    baseline: Grid,
    monitoring: Grid,
    projection: Grid | None = None,
    show: str = "periods",
    draft: bool = False,
    sheets: list[str] | None = None,
    **ranges: Grid,
) -> list[list[Any]]:
    """Spills a project's credits from its input ranges, under any of the methodologies: by period, vintage or
    site, the forecast, or the checks. #N/A if a rule of the methodology blocks the project.

    Whole columns will do: `=IFM_ERTS(Project!A:B, Baseline!A:Z, Monitoring!A:Z, Projection!A:Z)`. Only the ranges
    given are read, so pass every sheet that the project uses, each with its header row. Read the `checks` table too:
    warnings show only there.

    On bad input, `checks` lists every problem, with its cell counted from the corner of its range. Format the Start
    and End columns as dates. Percentage formats and merged cells count as they do in a saved file, but changing one
    does not make Excel recalculate: press Ctrl+Alt+F9.
    """
    given = {"Project": project, "Baseline": baseline, "Monitoring": monitoring}
    if projection:
        given["Projection"] = projection
    names = sheets or []
    if list(ranges) != [arg.name for arg in RANGES[: len(names)]] or len(names) > len(RANGES):
        raise FunctionError(VALUE, f"There are {len(names)} sheet names but {len(ranges)} ranges with cells in them.")
    for name, grid in zip(names, ranges.values(), strict=True):
        if squash(name) in map(squash, given):
            raise FunctionError(VALUE, f"{name} is given twice.")
        given[name] = grid
    try:
        result = _calculate(given)
    except InputError as bad:
        if show == "checks":
            rows = [["bad-input", "error", f"{p.found} {p.cure}", p.place] for p in bad.problems]
            return [["Check", "Level", "Message", "Cell"], *rows]
        more = f"1 of {len(bad.problems)} problems (show 'checks' lists all). " if len(bad.problems) > 1 else ""
        raise FunctionError(VALUE, f"{more}{bad.problems[0]}") from None
    if show == "checks":
        return [["Check", "Level", "Message", "Section"], *map(list, map(astuple, result.checks))]
    return _figures(result, show, draft)


def _calculate(sheets: dict[str, Grid]) -> Result:
    project = read_project({name: partial(sheets.__getitem__, name) for name in sheets})
    # The reader passes over a workbook's other sheets, but a range was given on purpose.
    read = {project.settings_sheet, *(table.name for table in project.tables.values())}
    for name in sheets.keys() - read:
        cure = suggestion(name, project.tables)
        raise FunctionError(NA, f"'{name}' is not an input sheet of {project.methodology.id}. {cure}")
    return calculate(project, registry.accounting(project))


def _figures(result: Result, show: str, draft: bool) -> list[list[Any]]:
    blocks = some_of(dict.fromkeys(check.id for check in result.checks if check.level == "block"))
    if blocks and not draft:
        raise FunctionError(NA, f"Blocked by {blocks}. Set show to 'checks' to read why, or draft to TRUE for figures.")
    if show == "vintages":
        table = result.vintages
    elif show == "periods":
        table = result.periods.reset_index(names="period")
    elif show == "sites" and result.sites is not None:
        table = result.sites
    elif show == "ex ante" and result.ex_ante is not None:
        table = result.ex_ante.reset_index(names="year")
    else:
        raise FunctionError(NA, f"This project has no {'sites' if show == 'sites' else 'forecast from a Projection'}.")
    if blocks:
        table = table.assign(status=f"DRAFT: blocked by {blocks}")
    headers = [key.replace("_", " ").capitalize() for key in table.columns]
    return [headers, *([_cell(value) for value in row] for row in table.itertuples(index=False))]


def _cell(value: Any) -> Any:
    figure = plain(value)
    return NO_FIGURE if figure is None else figure
