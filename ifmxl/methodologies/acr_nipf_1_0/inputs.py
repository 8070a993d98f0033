"""The sheets and settings of ACR NIPF 1.0, and what they must hold."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from ifmxl.core import calendar
from ifmxl.core.names import suggestion
from ifmxl.core.problems import Problem
from ifmxl.core.units import AREA
from ifmxl.engine.validation import buffer_problems
from ifmxl.methodologies.acr import inputs as acr_inputs
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr.term import TERM_YEARS
from ifmxl.project import sheets
from ifmxl.project.figures import SERIES, groups
from ifmxl.project.model import Project, Table, identities
from ifmxl.project.schema import Field, Inputs, Sheet, reading

FIREWOOD, CLEARING, SALVAGE, HARVEST = "firewood", "clearing", "salvage", "harvest"
OUT_OF_COMPLIANCE = "out of compliance"
TERMINATIONS = (HARVEST, "withdrawal")

GROUP = Field(
    "Group",
    "id",
    "Programmes only: the cohort, stratum or site (as the setting 'Baseline level' says) whose total this row is.",
)
SITES = Sheet(
    "Sites",
    "A programme's sites, one a row. Leave it empty for a single property.",
    (
        Field("Site", "id", "The site's name or number.", aliases=("Site ID",), required=True),
        Field("Owner", "text", "The landowner, who may hold at most 5,000 acres of forest.", aliases=("Landowner",)),
        Field("Area", "number", "Forested area.", quantity=AREA, required=True, minimum=0),
        Field("Implementation date", "date", "The first day of the site's own 20 years.", required=True),
        Field("Enrolment date", "date", "When it was enrolled, if later.", aliases=("Enrollment date", "Enrolled")),
        Field("Cohort", "id", "Its cohort. Needed where baselines are by cohort."),
        Field("Stratum", "id", "Its stratum. Needed where baselines are by stratum."),
        Field("Buffer", "fraction", "The site's risk rating. If blank, the setting Buffer.", aliases=("Risk rating",)),
    ),
    unique=("site",),
)
EVENTS = Sheet(
    "Site events",
    "Firewood, clearings, salvage, harvests, withdrawals and time out of compliance, one a row.",
    (
        Field("Site", "id", "As on Sites.", required=True),
        Field(
            "Event",
            "choice",
            "Firewood takes one row a year. A harvest or a withdrawal terminates the site.",
            choices=(FIREWOOD, CLEARING, SALVAGE, *TERMINATIONS, OUT_OF_COMPLIANCE),
            synonyms=(
                ("fuelwood", FIREWOOD),
                ("pest control", SALVAGE),
                ("terminated", "withdrawal"),
                ("non-compliance", OUT_OF_COMPLIANCE),
            ),
            required=True,
        ),
        Field("Date", "date", "When it happened, or began.", required=True),
        Field("End date", "date", "The last day out of compliance. Leave it blank while that lasts."),
        Field("Area", "number", "The area of a clearing.", quantity=AREA, minimum=0),
        Field(
            "Stocks",
            "number",
            "The stocks lost; a salvage needs them. If blank: 25 for firewood, else the projected stocks of the area.",
            "tCO2e",
            minimum=0,
        ),
    ),
)
BASELINE_LEVEL = Field(
    "Baseline level",
    "choice",
    "What has a baseline of its own. Below the programme, name each in the Group columns.",
    choices=("programme", "cohort", "stratum", "site"),
    synonyms=(("program", "programme"), ("PDA", "programme"), ("project", "programme"), ("strata", "stratum")),
    default="programme",
)
READINGS = (
    reading(
        "Uncertainty over time",
        "Section 6.4 holds the uncertainty from validation; Eq. 21-23 carry a subscript for the year.",
        "held",
        "year by year",
    ),
    reading(
        "Shortfall",
        "The text has no equation for stocks that fall short of the projection: deduct the gap, or only a fall.",
        "deduct",
        "projection alone",
    ),
)
_MONITORING_HELP = f"{sheets.MONITORING.help} In a programme, later rows count the sites begun and not terminated."
_SALVAGED = replace(
    sheets.HARVESTED,
    help="Salvage since the row before: the carbon in the whole trees cut. Leave out firewood and clearings.",
)
INPUTS = Inputs(
    sheets=(
        sheets.BASELINE.grouped_by(GROUP),
        sheets.PROJECTION.grouped_by(GROUP),
        replace(sheets.MONITORING, help=_MONITORING_HELP).plus(_SALVAGED).grouped_by(GROUP),
        SITES,
        EVENTS,
    ),
    settings=(*acr_inputs.SETTINGS, BASELINE_LEVEL, *READINGS),
)


def site_groups(project: Project) -> np.ndarray:
    """The identity of each site's group; '' where the programme has one baseline."""
    level, sites = project.setting("baseline_level"), project["Sites"]
    return np.full(len(sites), "", dtype=object) if level == "programme" else identities(sites.values(level))


def enrolled_ha(project: Project, day: date) -> float:
    """The area of the sites that have begun by this day."""
    sites = project["Sites"]
    return float(sites.values("area", "ha")[sites.values("implementation_date") <= calendar.as_days(day)].sum())


def problems(project: Project) -> list[Problem]:
    found = []
    if not project.has("Projection") and not project.has("Prescriptions"):
        cure = "This methodology credits the forecast (Eq. 23): type the with-project stocks for years 0 to 20."
        found.append(Problem("Projection", "", "The sheet is missing or has no rows.", cure))
    sites = project["Sites"]
    if not len(sites) or sites.frame["buffer"].isna().any():
        found += buffer_problems(project)
    found += sites.problems("area", sites.values("area") == 0, "The area is 0.", "Type the site's forested area.")
    if project.has("Site events"):
        found += _event_problems(project)
    return found + (_group_problems(project) or _date_problems(project))


def _group_problems(project: Project) -> list[Problem]:
    level, sites, known = project.setting("baseline_level"), project["Sites"], site_groups(project)
    if level == "programme":
        found, cure = "A group is named, but the programme has one baseline.", "Clear it, or set 'Baseline level'."
        return [
            problem
            for name in SERIES
            for problem in project[name].problems("group", project[name].values("group") != "", found, cure)
        ]
    if not len(sites):
        return [
            project.problem("baseline_level", f"Baselines are by {level}, but Sites has no rows.", "List the sites.")
        ]
    listed = sites.problems(level, known == "", f"{level.title()} is blank.", f"Baselines are by {level}: name it.")
    for name in SERIES:
        table = project[name]
        named = groups(table.sheet, table.frame)
        for record in np.flatnonzero(~named.isin(known) & ~named.duplicated())[:50]:
            label = table.values("group")[record]
            cure = suggestion(label, dict.fromkeys(sites.values(level)))
            listed.append(table.problem("group", record, f"Group '{label}' is no {level} on Sites.", cure))
        lacking = ~pd.Series(known).isin(named) & ~pd.Series(known).duplicated() & (known != "")
        listed += sites.problems(level, lacking.to_numpy(), f"{name} has no rows for this {level}.", "Add them.")
    return listed


def _date_problems(project: Project) -> list[Problem]:
    start, sites, table = project.setting("start_date"), project["Sites"], project["Monitoring"]
    begun = sites.values("implementation_date") if len(sites) else calendar.as_days([start])
    dates, named = table.frame["date"], groups(table.sheet, table.frame)
    if start is None or pd.isna(begun).any() or dates.isna().any():
        return []
    found = sites.problems(
        "implementation_date",
        sites.values("implementation_date") < calendar.as_days(start),
        f"This is before the project's start date, {start} (section 2.2.1).",
        "Correct one of the two.",
    )
    last_day = max(calendar.anniversary(start, TERM_YEARS), calendar.anniversary(begun.max(), CREDITING_YEARS)) - 1
    late = f"The period ends after the {TERM_YEARS}-year term, whose last day is {last_day}."
    found += table.problems("date", table.values("date") > last_day, late, "End it on or before that day.")
    if (named != "").any():
        earliest = named.map(pd.Series(begun).groupby(site_groups(project)).min())
        first = ~named.duplicated()
        cure = "Begin each group with its stocks on the implementation date of its earliest site."
        found += table.problems(
            "date", (first & (dates != earliest)).to_numpy(), "This is not the group's first day.", cure
        )
        ends = np.unique(dates[~first])
        due = len(ends) - np.searchsorted(ends, dates, side="right")
        gaps = first & (named.map(named.value_counts()) - 1 < due)
        cure = "Reporting periods are shared: give it a row for each later date on this sheet."
        found += table.problems("group", gaps.to_numpy(), "This group lacks a reporting period.", cure)
    return found


def _event_problems(project: Project) -> list[Problem]:
    table, sites = project["Site events"], project["Sites"]
    events, site = table.frame, identities(table.values("site"))
    begun = pd.Series(sites.values("implementation_date"), index=identities(sites.values("site")))
    begun = begun[~begun.index.duplicated()]
    unknown = ~pd.Series(site).isin(begun.index).to_numpy() & (site != "")
    found = [
        table.problem(
            "site",
            record,
            f"'{label}' is not on Sites.",
            suggestion(label, sites.values("site")) if len(sites) else "List it there.",
        )
        for record, label in list(events["site"][unknown].items())[:20]
    ]
    events = events.assign(site=site, begun=begun.reindex(site).to_numpy())
    return found + _event_rules(table, events[events["begun"].notna() & events["date"].notna()])


def _event_rules(table: Table, events: pd.DataFrame) -> list[Problem]:
    events = events.sort_values("date", kind="stable")
    kind, day = events["event"], events["date"]
    terminates, lapse = kind.isin(TERMINATIONS), kind == OUT_OF_COMPLIANCE
    terminated = day.where(terminates).groupby(events["site"]).transform("min")
    repeated_in_year = events[["site", "event"]].assign(year=calendar.project_year(events["begun"], day)).duplicated()
    previous_lapse_end = events["end_date"].fillna(pd.Timestamp("2999-12-31"))[lapse].groupby(events["site"]).shift()
    rules = (
        ("date", day < events["begun"], "This is before the site's implementation date.", "Correct the date."),
        (
            "date",
            (day > terminated) | (terminates & (terminates.groupby(events["site"]).cumsum() > 1)),
            "The site was already terminated, and all its stocks deducted.",
            "Remove this row.",
        ),
        (
            "date",
            repeated_in_year & (kind == FIREWOOD),
            "The site already has firewood in this year of its crediting period.",
            "Keep one row a year; type Stocks if more than 25 tCO2e was cut.",
        ),
        ("area", (kind == CLEARING) & events["area"].isna(), "A clearing has no area.", "Type it."),
        ("stocks", (kind == SALVAGE) & events["stocks"].isna(), "A salvage has no Stocks.", "Type the carbon cut."),
        ("end_date", events["end_date"] < day, "It ends before it begins.", "Correct the dates."),
        (
            "end_date",
            events["end_date"].notna() & ~lapse,
            "Only time out of compliance has an end date.",
            "Clear it; firewood takes one row a year.",
        ),
        (
            "date",
            day <= previous_lapse_end.reindex(events.index),
            "The site is already out of compliance on this day.",
            "Merge the two rows.",
        ),
    )
    return [
        problem
        for key, where, found, cure in rules
        for problem in table.problems(key, where.reindex(table.frame.index, fill_value=False).to_numpy(), found, cure)
    ]
