"""Large made-up projects, saved as Excel saves them: with shared strings, at the usual compression."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

START = date(2021, 1, 1)
STRATA_ACRES = {f"Stratum {n}": 1000.0 * n for n in range(1, 11)}
TREES_A_PLOT, PLOT_ACRES = 20, 0.1
# FIA code: Jenkins et al. 2003, Table 4 (b0, b1) and Table 6 (coarse roots b0, b1)
SPECIES = {
    202: (-2.2304, 2.4435, -1.5619, 0.6614),
    263: (-2.5384, 2.4814, -1.5619, 0.6614),
    242: (-2.0336, 2.2592, -1.5619, 0.6614),
    351: (-2.2094, 2.3867, -1.6911, 0.816),
    312: (-1.9123, 2.3651, -1.6911, 0.816),
}
Sheets = dict[str, list[Any]]


def save(sheets: Sheets, file: Path) -> Path:
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file


def _settings(methodology: str, **more: str) -> list[Any]:
    named = [(key.replace("_", " "), value) for key, value in more.items()]
    return [
        ("Setting", "Value"),
        ("Methodology", methodology),
        ("Start date", START),
        ("Buffer", 0.18),
        ("Units", "US"),
        *named,
    ]


def cruise(trees: int, method: str = "CRM") -> Sheets:
    """An ACR US project whose first stocks come from a cruise. Under Jenkins every tree is live and sound."""
    random, plots, strata = np.random.default_rng(1), trees // TREES_A_PLOT, list(STRATA_ACRES)
    dbh = random.gamma(6, 2.2, trees).clip(5, 40).round(1)
    height = (4.5 + 160 * (1 - np.exp(-0.05 * dbh)) * random.uniform(0.9, 1.1, trees)).round()
    is_dead = (random.random(trees) < 0.06) & (method != "Jenkins")
    columns = {
        "Plot": np.arange(trees) // TREES_A_PLOT + 1,
        "Species": random.choice(list(SPECIES), trees),
        "DBH": dbh,
        "Height": height,
        "Status": np.where(is_dead, "dead", "live"),
        "Decay class": np.where(is_dead, random.integers(1, 5, trees), None),
        "Cull": random.choice([0, 0, 0, 5, 10], trees) * (method != "Jenkins"),
    }
    stock, dead = 1.5e7, 5e5 * (method != "Jenkins") or None

    def series(trend: float, wood: float) -> list[Any]:
        later = [(year, stock * (1 + trend * year), dead, wood) for year in (5, 10, 15, 20)]
        return [("Year", "Live", "Dead", "Wood products"), (0,), *later]

    periods = [(date(2020 + n, 12, 31), stock * (1 + 0.02 * n), dead) for n in range(1, 6)]
    return {
        "Project": _settings("ACR-US-1.3", Region="Western Oregon", Biomass_method=method, Dead_wood_modelled="yes"),
        "Baseline": series(-0.02, 3e5),
        "Projection": series(0.02, 5e4),
        "Monitoring": [("Date", "Live", "Dead"), (START,), *periods],
        "Strata": [("Stratum", "Area"), *STRATA_ACRES.items()],
        "Plots": [
            ("Plot", "Stratum", "Plot area"),
            *((n + 1, strata[n % len(strata)], PLOT_ACRES) for n in range(plots)),
        ],
        "Trees": [tuple(columns), *zip(*(column.tolist() for column in columns.values()), strict=True)],
    }


def grown_cruise(trees: int) -> Sheets:
    """The same cruise, made in June, with each tree's growth, a harvest, and ten reporting dates with no stocks."""
    sheets, random = cruise(trees), np.random.default_rng(2)
    growth = zip(
        random.uniform(0.05, 0.4, trees).round(3).tolist(),
        random.uniform(0.3, 1.5, trees).round(2).tolist(),
        random.uniform(0.99, 1, trees).round(4).tolist(),
        strict=True,
    )
    header, *rows = sheets["Trees"]
    plot_header, *plots = sheets["Plots"]
    return sheets | {
        "Project": [*sheets["Project"], ("Growing season", "May-August")],
        "Monitoring": [("Date",), (START,), *((date(2020 + n, 12, 31),) for n in range(1, 11))],
        "Harvests": [
            ("Date", "Species", "Log class", "Quantity", "Unit"),
            (date(2024, 8, 1), 202, "sawlog", 9000, "Cords"),
        ],
        "Plots": [(*plot_header, "Date"), *((*plot, date(2021, 6, 1 + plot[0] % 30)) for plot in plots)],
        "Trees": [
            (*header, "DBH growth", "Height growth", "Survival"),
            *((*row, *added) for row, added in zip(rows, growth, strict=True)),
        ],
    }


def cruise_with_few_heights(trees: int) -> Sheets:
    """In Maine, with one height in five and no bole heights, so that both are estimated."""
    sheets, eastern = cruise(trees), dict(zip(SPECIES, (129, 261, 241, 316, 318), strict=True))
    header, *rows = sheets["Trees"]
    sheets["Project"] = [(name, "Maine" if name == "Region" else value) for name, value in sheets["Project"]]
    sheets["Trees"] = [
        header,
        *(
            (plot, eastern[code], dbh, None if n % 5 else height, *rest)
            for n, (plot, code, dbh, height, *rest) in enumerate(rows)
        ),
    ]
    return sheets


def formulas_only(trees: int) -> Sheets:
    """The Jenkins cruise as a forester would sum it in a spreadsheet; the first cell is the live tCO2e."""
    sheets = cruise(trees, "Jenkins")
    last_plot, last_tree = len(sheets["Plots"]), len(sheets["Trees"])

    def tree_kg(row: int) -> str:
        b0, b1, r0, r1 = (f"VLOOKUP(B{row},Species!$A$1:$E${len(SPECIES)},{n},FALSE)" for n in range(2, 6))
        return f"=EXP({b0}+{b1}*LN(C{row}*2.54))*(1+EXP({r0}+{r1}/(C{row}*2.54)))"

    def plot_tco2e(row: int) -> str:
        return f"=SUMIF(Trees!$A$2:$A${last_tree},A{row},Trees!$H$2:$H${last_tree})/C{row}/1000*0.5*3.664"

    def stratum_tco2e(row: int) -> str:
        return f"=B{row}*AVERAGEIF(Plots!$B$2:$B${last_plot},A{row},Plots!$D$2:$D${last_plot})"

    calculated = {
        name: [sheets[name][0], *((*cells, formula(row)) for row, cells in enumerate(sheets[name][1:], 2))]
        for name, formula in (("Strata", stratum_tco2e), ("Plots", plot_tco2e), ("Trees", tree_kg))
    }
    return {"Total": [("=SUM(Strata!C:C)",)], **calculated, "Species": [(code, *b) for code, b in SPECIES.items()]}


def programme(sites: int, level: str) -> Sheets:
    """NIPF sites in five yearly cohorts, one in five cutting firewood, with five reporting periods."""
    random = np.random.default_rng(1)
    acres, cohort = random.integers(40, 900, sites).tolist(), (np.arange(sites) % 5).tolist()
    listed = [(f"S{n}", acres[n], date(2021 + cohort[n], 1, 1), f"C{cohort[n]}") for n in range(sites)]
    groups: dict[str, tuple[float, date]] = {}
    for site, area, begun, name in listed:
        group = site if level == "site" else name
        groups[group] = (groups.get(group, (0.0,))[0] + 120.0 * area, begun)
    baseline, projection, monitoring = [], [], []
    for group, (stock, begun) in groups.items():
        baseline += [(group, year, stock * (1 - 0.02 * year), stock * 0.03 * (year > 0)) for year in range(0, 21, 5)]
        projection += [(group, year, stock * (1 + 0.02 * year)) for year in range(0, 21, 5)]
        monitoring.append((group, begun, stock, 0.08))
        monitoring += [
            (group, date(year, 12, 31), stock * (1.02 + 0.02 * (year - begun.year))) for year in range(begun.year, 2026)
        ]
    return {
        "Project": _settings("ACR-NIPF-1.0", Baseline_level=level),
        "Baseline": [("Group", "Year", "Live", "Wood products"), *baseline],
        "Projection": [("Group", "Year", "Live"), *projection],
        "Monitoring": [("Group", "Date", "Live", "Live uncertainty"), *monitoring],
        "Sites": [("Site", "Area", "Implementation date", "Cohort"), *listed],
        "Site events": [
            ("Site", "Event", "Date"),
            *((s[0], "firewood", s[2] + timedelta(days=200)) for s in listed[::5]),
        ],
    }
