"""Common practice by assessment area and site class (ARB 2011, Appendix F)."""

from functools import cache

import pandas as pd

from ifmxl.core.names import squash, suggestion
from ifmxl.core.problems import Problem, refuse
from ifmxl.factors import Factor, read_table
from ifmxl.methodologies.arb_2011.inputs import ACRES, PER_ACRE, TABLE_EDITION
from ifmxl.project.model import Project

EDITION_DOUBT = "This is the 2015 data file, not the one issued with the 2011 protocol. Confirm which one applies."


@cache
def _table() -> pd.DataFrame:
    table = read_table("common_practice_2015", __package__)
    return table.set_index(table["assessment_area"].map(squash).rename(None))


def published(assessment_area: str, site_class: str = "", supersection: str = "") -> pd.Series:
    """A row of the 2015 table. Land that is not classed takes the high class (step 4). Raises LookupError."""
    table = _table()
    rows = table[table.index == squash(assessment_area)]
    if rows.empty:
        cure = suggestion(assessment_area, table["assessment_area"].unique())
        raise LookupError(f"'{assessment_area}' is not an assessment area of the {TABLE_EDITION}.", cure)
    found = rows[rows["supersection"].map(squash) == squash(supersection)] if supersection else rows
    if found["supersection"].nunique() != 1:
        where = f"is not in '{supersection}'" if supersection else "is in two supersections"
        cure = f"Give its supersection as {' or '.join(map(repr, rows['supersection'].unique()))}."
        raise LookupError(f"'{assessment_area}' {where}.", cure)
    return found[found["site_class"].isin(("all", "low" if site_class == "low" else "high"))].iloc[0]


def assessment_area_problems(project: Project) -> list[Problem]:
    table, found = project["Assessment areas"], []
    if len(table) and (table.frame["area"] == 0).all():
        found.append(table.problem("area", 0, "Every area is 0.", "Type the project's area in each row."))
    for record, row in enumerate(table.frame.itertuples()):
        if pd.notna(row.common_practice) or not row.assessment_area or project.typed("common_practice"):
            continue
        if not project.typed("common_practice_table"):
            cure = f"Type it from ARB's data file, or set 'Common practice table' to '{TABLE_EDITION}'."
            found.append(table.problem("common_practice", record, "Common practice is blank.", cure))
            continue
        try:
            published(row.assessment_area, row.site_class, row.supersection)
        except LookupError as error:
            found.append(table.problem("assessment_area", record, *error.args))
    return found


def assessment_areas(project: Project) -> tuple[pd.DataFrame, dict[int, Factor]]:
    """The sheet in acres with its blanks filled, and the table's figure for each record that took one."""
    refuse(assessment_area_problems(project))
    table = project["Assessment areas"]
    rows = table.frame.assign(
        area=table.values("area", ACRES), common_practice=table.values("common_practice", PER_ACRE)
    )
    factors = {}
    if not project.typed("common_practice"):
        for record in rows.index[rows["common_practice"].isna()]:
            row = published(*rows.loc[record, ["assessment_area", "site_class", "supersection"]])
            factors[record] = Factor(
                f"arb_common_practice_{record}",
                f"Common practice: {row['assessment_area']}, site class {row['site_class']}",
                float(row["tco2e_per_acre"]),
                PER_ACRE,
                f"ARB Assessment Area Data File, {TABLE_EDITION}, as converted by CarbonPlan",
                EDITION_DOUBT,
            )
            rows.loc[record, "common_practice"] = factors[record].value
    return rows, factors
