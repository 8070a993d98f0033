"""From the FVS treatments sheet to each stratum's prescriptions, as FVS keywords."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ifmxl.baseline import fvs_sheets as declared
from ifmxl.baseline.runs import EVERY_STRATUM, stratum_places
from ifmxl.baseline.sheets import HORIZON_YEARS
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.names import identity
from ifmxl.core.problems import Check, Problem, refusal, refuse, some_of
from ifmxl.growth import user_keywords
from ifmxl.growth.keywords import MOST_CYCLES, line
from ifmxl.growth.species import variant_code
from ifmxl.project.model import Project, Table

GROW = "GROW"  # the name of the run that is added where no prescription leaves a stratum alone
EACH_YEAR = "{year}"
_ANY_DBH_IN = 999

_TIMING = ("first_year", "every", "last_year", "delays")
_RESIDUAL = ("residual_basal_area", "residual_trees")
_SEEDLINGS = ("seedling_species", "seedlings", "seedling_survival")
_OF_ANY_CUT = (*_TIMING, *_RESIDUAL, "regeneration", *_SEEDLINGS, "keywords")
# treatment: (the columns that it needs, those that it can use)
_COLUMNS = {
    declared.GROW_ONLY: ((), ()),
    declared.CLEARCUT: (("first_year", "regeneration"), _OF_ANY_CUT),
    declared.THIN: (("first_year",), _OF_ANY_CUT),
    declared.DIAMETER_LIMIT: (("first_year", "smallest_dbh", "regeneration"), (*_OF_ANY_CUT, "smallest_dbh")),
    declared.SELECTION: (("first_year", "regeneration"), (*_OF_ANY_CUT, "smallest_dbh")),
    declared.KEYWORDS_ONLY: (("keywords",), (*_TIMING, "keywords")),
}


@dataclass(frozen=True, kw_only=True)
class Treatment:
    """A row of FVS treatments, in FVS's units, with years from 0."""

    record: int
    prescription: str
    stratum: int  # its place in Strata, or EVERY_STRATUM
    kind: str
    first_year: int | None
    every: int | None
    last_year: int
    delays: tuple[int, ...]
    residual_ft2_per_acre: float  # 0 for none, like the next two
    residual_per_acre: float
    smallest_dbh_in: float
    regeneration: str
    seedlings_per_acre: dict[str, float]  # by FVS's code
    seedling_survival: float
    keywords: str

    def years(self, delay: int) -> range:
        """FVS would never make a cut in the last year."""
        if self.first_year is None:
            return range(0)
        last = self.last_year if self.every else self.first_year
        return range(self.first_year + delay, min(last + delay + 1, HORIZON_YEARS), self.every or 1)


@dataclass(frozen=True, kw_only=True)
class Prescription:
    """One way of managing one stratum. Years count from 0."""

    name: str
    stratum: int
    years: tuple[int, ...]  # each cycle's first, then the horizon
    lines: tuple[str, ...] = ()
    planted_years: tuple[int, ...] = ()


def read_prescriptions(project: Project) -> tuple[list[Prescription], list[Check]]:
    table, problems = project[declared.TREATMENTS.name], list[Problem]()
    if not len(table):
        cure = "Give it a row for each prescription: its name, its Treatment, and when."
        raise refusal(f"The sheet {declared.TREATMENTS.name} is missing or has no rows.", cure)
    strata = project["Strata"].values("stratum")
    places = stratum_places(table, strata, problems)
    refuse(problems + _column_problems(table))
    treatments = [_treatment(project, record, place, problems) for record, place in enumerate(places)]
    refuse(problems)

    by_name: dict[str, list[Treatment]] = {}
    for treatment in treatments:
        by_name.setdefault(identity(treatment.prescription), []).append(treatment)
    prescriptions, unmanaged = [], []
    for stratum in np.flatnonzero(project["Strata"].values("area") > 0).tolist():
        own: list[Prescription] = []
        for rows in by_name.values():
            if applying := [row for row in rows if row.stratum in (stratum, EVERY_STRATUM)]:
                own += _with_delays(project, applying, stratum, problems)
        if all(prescription.lines for prescription in own):
            unmanaged.append(strata[stratum])
            own.insert(0, Prescription(name=GROW, stratum=stratum, years=_cycle_years(project, set())))
        problems += _name_problems(table, own)
        prescriptions += own
    refuse(list(dict.fromkeys(problems)))
    return prescriptions, list(_checks(treatments, unmanaged))


def _column_problems(table: Table) -> list[Problem]:
    frame, kinds, problems = table.frame, table.values("treatment"), []
    filled = {key: (frame[key].notna() & frame[key].ne("")).to_numpy() for key in (*_OF_ANY_CUT, "smallest_dbh")}
    for kind, (needed, usable) in _COLUMNS.items():
        for key in filled:
            column = table.sheet.column(key)
            if key in needed:
                found = f"{column.name} is blank, and '{kind}' needs it."
                problems += table.problems(key, (kinds == kind) & ~filled[key], found, f"Type it. {column.help}")
            elif key not in usable:
                found = f"'{kind}' has no use for {column.name}."
                problems += table.problems(key, (kinds == kind) & filled[key], found, "Clear it.")
    residuals = np.count_nonzero([filled[key] for key in _RESIDUAL], axis=0)
    partial = np.isin(kinds, (declared.THIN, declared.SELECTION))
    seeded = np.isin(table.values("regeneration"), (declared.PLANTED, declared.NATURAL))
    by_year = np.array([EACH_YEAR in text for text in table.values("keywords")])
    timed = np.any([filled[key] for key in _TIMING], axis=0)
    for key, where, found, cure in (
        (_RESIDUAL[0], partial & (residuals == 0), "The cut has no residual.", "Type a basal area, or Residual trees."),
        (_RESIDUAL[1], residuals > 1, "The cut has two residuals.", "Keep the basal area or the trees."),
        ("seedlings", seeded & ~(table.values("seedlings") > 0), "Seedlings is blank or 0.", "Type how many."),
        ("seedling_species", seeded & ~filled["seedling_species"], "Seedling species is blank.", "Name one or more."),
        (
            "regeneration",
            ~seeded & np.any([filled[key] for key in _SEEDLINGS], axis=0),
            "This row has seedlings, but Regeneration is not 'planted' or 'natural'.",
            "Type one of those, or clear the seedlings.",
        ),
        ("first_year", by_year & ~filled["first_year"], f"Keywords has {EACH_YEAR}, but no First year.", "Type it."),
        (
            "keywords",
            (kinds == declared.KEYWORDS_ONLY) & timed & ~by_year,
            "These keywords take no notice of the row's years.",
            f"Put {EACH_YEAR} in their date fields, or clear the years.",
        ),
    ):
        problems += table.problems(key, where, found, cure)
    return problems


def _treatment(project: Project, record: int, stratum: int, problems: list[Problem]) -> Treatment:
    table, start_year = project[declared.TREATMENTS.name], project.setting("start_date").year

    def text(key: str) -> str:
        return str(table.values(key)[record])

    def number(key: str, unit: str | None = None, blank: float = 0) -> float:
        return float(np.nan_to_num(table.values(key, unit)[record], nan=blank))

    def year(key: str) -> int | None:
        typed = table.values(key)[record]
        return None if np.isnan(typed) else int(typed) - (start_year if typed >= FIRST_CALENDAR_YEAR else 0)

    def problem(key: str, found: str, cure: str) -> None:
        problems.append(table.problem(key, record, found, cure))

    first_year, last_year = year("first_year"), year("last_year")
    if first_year is not None and not 0 <= first_year < HORIZON_YEARS:
        cure = f"Type a year from 0 to {HORIZON_YEARS - 1}, or from {start_year} to {start_year + HORIZON_YEARS - 1}."
        problem("first_year", "This is outside the years that are modelled.", cure)
    if last_year is not None and last_year < (first_year or 0):
        problem("last_year", "Last year is before First year.", "Correct one.")
    delays = text("delays").replace(",", " ").replace(";", " ").split()
    if not all(re.fullmatch("[0-9]{1,2}", delay) for delay in delays):
        problem("delays", "Delays are whole years under 100.", "Write them as 5; 10; 15.")
        delays = []
    seedlings: dict[str, float] = {}
    names = [name.strip() for name in text("seedling_species").split(";") if name.strip()]
    for name in names:
        try:
            code = variant_code(project, name)
            seedlings[code] = seedlings.get(code, 0) + number("seedlings", "per acre") / len(names)
        except ValueError as error:
            problem("seedling_species", str(error), "Name one of the variant's species.")
    try:
        _own_lines(text("keywords"), start_year)
    except user_keywords.BadKeywords as bad:
        problem("keywords", bad.found, bad.cure)
    return Treatment(
        record=record,
        prescription=text("prescription"),
        stratum=stratum,
        kind=text("treatment"),
        first_year=first_year,
        every=int(number("every")) or None,
        last_year=HORIZON_YEARS if last_year is None else last_year,
        delays=tuple(map(int, delays)),
        residual_ft2_per_acre=number("residual_basal_area", "ft2/acre"),
        residual_per_acre=number("residual_trees", "per acre"),
        smallest_dbh_in=number("smallest_dbh", "in"),
        regeneration=text("regeneration"),
        seedlings_per_acre=seedlings,
        seedling_survival=number("seedling_survival", blank=1),
        keywords=text("keywords"),
    )


def _with_delays(project: Project, rows: list[Treatment], stratum: int, problems: list[Problem]) -> list[Prescription]:
    """A delay on any row moves the whole prescription, so that a thinning keeps its place in the rotation."""
    start_year, prescriptions = project.setting("start_date").year, []
    for delay in sorted({0, *(delay for row in rows for delay in row.delays)}):
        lines = []
        for row in rows:
            years = [start_year + year for year in row.years(delay)]
            lines += [text for year in years for text in (*_cut_lines(row, year), *_seedling_lines(row, year))]
            for year in years if EACH_YEAR in row.keywords else [start_year]:
                lines += _own_lines(row.keywords, year)
        prescription = Prescription(
            name=f"{rows[0].prescription}+{delay}" if delay else rows[0].prescription,
            stratum=stratum,
            years=_cycle_years(project, {year for row in rows for year in row.years(delay)}),
            lines=tuple(lines),
            planted_years=tuple(y for row in rows if row.regeneration == declared.PLANTED for y in row.years(delay)),
        )
        if len(prescription.years) > MOST_CYCLES:  # one is kept for the FFE, which reports no last year
            found = f"The cuts of {prescription.name} need {len(prescription.years) - 1} cycles, too many for FVS."
            cure = f"Cut in years that are multiples of the setting '{declared.CYCLE.name}', or less often."
            problems.append(project[declared.TREATMENTS.name].problem("first_year", rows[0].record, found, cure))
        prescriptions.append(prescription)
    return prescriptions


def _cycle_years(project: Project, cut_years: set[int]) -> tuple[int, ...]:
    """FVS cuts at the start of a cycle, so each cut begins one."""
    cycle = int(project.setting(declared.CYCLE.key))
    return tuple(sorted({*range(0, HORIZON_YEARS, cycle), *cut_years, HORIZON_YEARS}))


def _cut_lines(row: Treatment, year: int) -> list[str]:
    basal_area, trees = row.residual_ft2_per_acre, row.residual_per_acre
    if row.kind == declared.KEYWORDS_ONLY:
        return []
    if row.kind in (declared.THIN, declared.CLEARCUT) and (basal_area or trees):
        return [line("THINBBA" if basal_area else "THINBTA", year, basal_area or trees, 1, 0, _ANY_DBH_IN)]
    return [line("THINDBH", year, row.smallest_dbh_in, _ANY_DBH_IN, 1, "ALL", trees, basal_area)]


def _seedling_lines(row: Treatment, year: int) -> list[str]:
    if not row.seedlings_per_acre:
        return []
    keyword, percent = "PLANT" if row.regeneration == declared.PLANTED else "NATURAL", 100 * row.seedling_survival
    seedlings = [line(keyword, year + 1, code, count, percent) for code, count in row.seedlings_per_acre.items()]
    return [line("ESTAB", year), *seedlings, "END"]


def _own_lines(keywords: str, year: int) -> list[str]:
    """The year is as wide as its placeholder, so that fields stay in their columns."""
    dated = keywords.replace(EACH_YEAR, str(year).rjust(len(EACH_YEAR)))
    return user_keywords.keyword_lines(dated, user_keywords.FOR_A_PRESCRIPTION)


def _name_problems(table: Table, prescriptions: list[Prescription]) -> list[Problem]:
    names = [identity(prescription.name) for prescription in prescriptions]
    repeated = np.array([names.count(identity(name)) > 1 for name in table.values("prescription")])
    found = "ifmxl gives this name to a delayed copy, or to the run with no cut."
    return table.problems("prescription", repeated, found, "Choose another.")


def _checks(treatments: list[Treatment], unmanaged: list[str]) -> Iterator[Check]:
    if unmanaged:
        yield Check("fvs-grow-only", "note", f"A run with no cut, {GROW}, was added for {some_of(unmanaged)}.")
    if bare := dict.fromkeys(row.prescription for row in treatments if row.regeneration == declared.LEFT_TO_FVS):
        message = (
            f"No seedlings follow the cuts of {some_of(bare)}. Most variants add only sprouts, so the land may stay "
            "bare, which lowers the baseline and raises the credits. Give them the regeneration that would come."
        )
        yield Check("fvs-no-seedlings", "warning", message)
    own = [row for row in treatments if row.keywords]
    if own:
        message = (
            f"{some_of(dict.fromkeys(row.prescription for row in own))} ran with keywords of your own. "
            "Share planted and Share treated know nothing of those: fill them where the keywords cost money."
        )
        yield Check("fvs-own-keywords", "note", message)
    growth = re.compile("|".join(user_keywords.GROWTH), re.IGNORECASE)
    if altered := dict.fromkeys(row.prescription for row in own if growth.search(row.keywords)):
        message = (
            f"The keywords of {some_of(altered)} change growth or mortality there, but not in the project's own "
            f"stocks, which may raise the credits. Put calibration in the setting '{declared.CALIBRATION.name}'."
        )
        yield Check("fvs-uneven-growth", "warning", message)
