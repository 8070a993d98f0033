"""The cuts of the runs that a schedule uses, each times its area, and links to their rows."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ifmxl.baseline.plan import Plan
from ifmxl.baseline.runs import usual_unit
from ifmxl.baseline.schedule import Details
from ifmxl.baseline.sheets import BASELINE, CARBON_FLOWS, CUBIC, PROJECT, VOLUMES
from ifmxl.baseline.totals import Logs, Totals, stored_pools
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell, input_setting
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column, Page
from ifmxl.project.model import Project, Table
from ifmxl.wood.sheets import MILL_EFFICIENCY
from ifmxl.worksheets.wood_storage import storage_steps

SCOPE = "schedule:"
TITLES = {BASELINE: "Baseline", PROJECT: "With the project"}
STORED_NAMES = {
    "wood_products": "Wood products",
    "landfill": "Landfill",
    "decaying": "Decaying wood",
    "decaying_stock": "Decaying wood left",
}


def scope(scenario: str) -> str:
    return f"{SCOPE}{scenario}:"


def usual_cell(project: Project, table: Table, key: str, record: int, blank: str | None = None) -> str:
    """An input figure in the unit that `Units` implies."""
    return input_cell(table, key, record, blank, usual_unit(project, table, key))


def heading_of(plan: Plan, key: str) -> str:
    """Of a column of Prescriptions, once it has been multiplied by an area."""
    runs = plan.runs
    special = {"share_cut": f"Area cut\n({runs.area_unit})", "board_feet": "Board feet"}
    name = STORED_NAMES.get(key) or runs.table.sheet.column(key).name
    return special.get(key) or f"{name}\n({runs.volume_unit if key in CUBIC else 'tCO2e'})"


def volumes_of(plan: Plan) -> list[str]:
    return [key for key in VOLUMES if key in plan.runs.columns]


def cuts_of(plan: Plan, found: Totals) -> pd.DataFrame:
    """The steps in which anything is cut, burned, planted or treated."""
    runs = plan.runs
    work = sum(runs.amount(key) for key in ("slash_burned", "share_cut", "share_planted", "share_treated"))
    return found.steps[(runs.is_cut | (work > 0))[found.steps.index]]


def run_columns(plan: Plan, steps: pd.DataFrame) -> list[Column]:
    runs, run = plan.runs, steps["run"].to_numpy()
    return [
        Column("Stratum", runs.strata[runs.stratum[run]], styles.TEXT),
        Column("Prescription", runs.prescription[run], styles.TEXT),
    ]


class RowLinks:
    """Expressions for the table row at each place of `steps`."""

    def __init__(self, project: Project, plan: Plan, scenario: str, steps: pd.DataFrame) -> None:
        self.project, self.plan, self.rows = project, plan, steps.index.to_numpy()
        self.strata = plan.runs.stratum[steps["run"].to_numpy()]
        self._chosen = np.searchsorted(plan.areas(scenario).index, steps["run"])

    def cell(self, key: str, place: int, blank: str | None = None) -> str:
        table = self.project["Prescriptions"]
        if key not in table.columns:
            return blank or "0"
        return usual_cell(self.project, table, key, self.plan.runs.record[self.rows[place]], blank)

    def area(self, place: int) -> str:
        return f"{{area[{self._chosen[place]}]}}"

    def factor(self, key: str, place: int) -> str:
        pool = key if key in self.plan.scaling.factors else "live"
        return f"{{factor_{pool}[{self.strata[place]}]}}"

    def total(self, key: str, place: int, blank: str | None = None) -> str:
        return f"{self.area(place)}*{self.cell(key, place, blank)}"

    def carbon(self, key: str) -> Callable[[int], str]:
        return lambda place: f"={self.total(key, place)}*{self.factor(key, place)}"

    def wood(self, key: str, place: int) -> str:
        """A volume, or Delivered, as it is sold: scaled only where the setting says so."""
        total = self.total(key, place)
        return f"{total}*{self.factor('live', place)}" if self.plan.scaling.scales_volumes else total


def cuts_sheet(project: Project, details: Details) -> Layout:
    begins_or_ends = "ends" if details.plan.runs.cuts_end_steps else "begins"
    subtitle = (
        "The rows of Prescriptions with a cut or other work, times their areas. A cut is spread over the step "
        f"that {begins_or_ends} at its row, both in the baseline and in its limits. "
        "After adding a cut or a kind of log, recalculate with ifmxl."
    )
    page = Page("Cuts by run", "Cuts of each run", subtitle, widths=(20, 14, 7, 9, 9, *[12] * 11))
    storages = {logs: its for found in details.totals.values() for logs, its in found.storages.items()}
    if storages:
        page.scope = SCOPE
        page.heading("What stays stored of each tCO2e delivered")
        if MILL_EFFICIENCY in project.methodology.settings:
            key = MILL_EFFICIENCY.key
            typed = f"={input_setting(project, key, NO_FIGURE_TEXT)}"
            page.pair(
                "Mill efficiency, if typed",
                project.setting(key),
                styles.PERCENT,
                formula=typed,
                key=f"set_{key}",
                spans=(2, 2),
            )
            page.row += 1
        terms = storage_steps(page, project, list(storages.values()), "logs")
        page.row += 1
        page.table(
            [
                Column("Logs", [" ".join(logs) for logs in storages], styles.TEXT),
                Column(
                    "Mill efficiency",
                    [its.mill_efficiency for its in storages.values()],
                    styles.RATIO,
                    _by_place([f"={each.efficiency}" for each in terms]),
                    "logs_efficiency",
                ),
                *(
                    Column(
                        STORED_NAMES[key],
                        [getattr(its, pool) for its in storages.values()],
                        styles.RATIO,
                        _by_place([f"={{logs_efficiency}}*{getattr(each, pool)}" for each in terms]),
                        f"stored_{key}",
                        span=2,
                    )
                    for key, pool in stored_pools(project).items()
                ),
            ]
        )
    for scenario in details.totals:
        page.scope = scope(scenario)
        page.heading(TITLES[scenario])
        _cuts(page, project, details, scenario, list(storages))
    return page.layout


def _by_place(formulas: list[str]) -> Callable[[int], str]:
    return lambda place: formulas[place]


def _cuts(page: Page, project: Project, details: Details, scenario: str, kinds: list[Logs]) -> None:
    plan, found = details.plan, details.totals[scenario]
    cuts = cuts_of(plan, found)
    if cuts.empty:
        page.note("Nothing is cut.")
        return
    links, volumes = RowLinks(project, plan, scenario, cuts), volumes_of(plan)

    def column(key: str, formula: str | Callable[[int], str]) -> Column:
        return Column(heading_of(plan, key), cuts[key], formula=formula, key=f"cut_{key}")

    def volume(key: str) -> Column:
        return column(key, lambda place: f"={links.wood(key, place)}")

    def area_cut(place: int) -> str:
        return f"={links.total('share_cut', place, str(int(plan.runs.is_cut[links.rows[place]])))}"

    def hardwood(place: int) -> str:
        return f"={links.cell('hardwood_share', place, 'N({set_hardwood_share})')}"

    def stored(key: str) -> Column:
        shares = {"hardwood": "{cut_hardwood}", "softwood": "(1-{cut_hardwood})"}
        shares |= {"pulpwood": "{cut_pulp}", "sawlog": "(1-{cut_pulp})"}
        terms = (f"{shares[wood]}*{shares[log]}*{{stored_{key}[{n}]}}" for n, (wood, log) in enumerate(kinds))
        return column(key, f"={{cut_delivered}}*({'+'.join(terms) or 0})")

    cubic = "+".join(f"{{cut_{key}}}" for key in volumes if key in CUBIC)
    pulp = f"=IF({cubic}>0,{{cut_pulpwood}}/({cubic}),0)" if "pulpwood" in volumes else None
    page.table(
        [
            *run_columns(plan, cuts),
            Column("Year", cuts["year"], styles.INTEGER, key="cut_year"),
            Column("Step from year", cuts["step_start"], styles.INTEGER, key="cut_from"),
            Column("Step to year", cuts["step_end"], styles.INTEGER, key="cut_to"),
            column("share_cut", area_cut),
            *map(volume, volumes),
            *(column(key, links.carbon(key)) for key in CARBON_FLOWS if key in found.flows),
            Column("Hardwood share", cuts["hardwood_share"], styles.PERCENT, hardwood, "cut_hardwood"),
            Column("Share of pulpwood", cuts["pulp_share"], styles.PERCENT, pulp, "cut_pulp"),
            *map(stored, stored_pools(project)),
        ]
    )
