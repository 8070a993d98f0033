"""Wood products that decay over 20 years, by both methods, against the text's own steps."""

import pandas as pd
import pytest
from ifmxl.udfs import ifm_wood_1605b, ifm_wood_winjum
from support import project_of, result_of, shared
from support.harvests import figures_of
from support.imports import DEMO_ACRES, imported, project_with, said
from support.vm0003_1_3_projects import ID, WINJUM, harvesting, scheduled

from ifmxl import InputError, calculate
from ifmxl.baseline.totals import net_wood_products

# (in use after 3 years, after 100), of Northeast softwood in GTR NE-343, Table 6
SAWLOGS, PULPWOOD = (0.4949, 0.0955), (0.3172, 0.0056)


def by_winjum(waste, slp, slp_adj, fo):
    """Eq. 32-37 for one tonne."""
    mill = 1 - waste
    slf, mlf_3_5 = mill * slp, mill * slp_adj
    mlf = mlf_3_5 + (mill - slf - mlf_3_5) * fo
    return mill - slf, mill - slf - mlf


SAWNWOOD = by_winjum(0.19, 0.12, 0.08, 0.62)


def stored(shares, age):
    """Eq. 30 for one tonne."""
    at_first, lasting = shares
    return lasting + (at_first - lasting) * max(0, 20 - age) / 20 if age >= 0 else 0


@pytest.mark.parametrize(
    ("settings", "logs", "shares"), [({}, {}, SAWLOGS), (WINJUM, {"Product": "Sawnwood"}, SAWNWOOD)]
)
def test_from_harvests(settings, logs, shares):
    figures = figures_of(harvesting(settings, **logs))
    for sheet, pool in (
        ("Monitoring", [0, *(stored(shares, age) for age in (0, 4, 24))]),
        ("Baseline", [stored(shares, year - 5) + stored(shares, year - 90) for year in (0, 10, 100)]),
        ("Projection", [stored(shares, year - 8) for year in (0, 10, 40)]),
    ):
        assert (figures.frames[sheet]["wood_products"].cumsum() / 1000).tolist() == pytest.approx(pool)
        assert not figures.frames[sheet]["landfill"].any()


@pytest.mark.parametrize(
    ("settings", "sheets", "mix"),
    [
        ({}, {}, {SAWLOGS: 0.8, PULPWOOD: 0.2}),
        (WINJUM, {"Product shares": [["Product", "Share"], ["Sawnwood", 0.7], ["Other", 0.3]]}, {SAWNWOOD: 0.7}),
    ],
)
def test_from_the_schedule(settings, sheets, mix):
    baseline = figures_of(scheduled(settings, **sheets)).baseline
    pool = [
        sum(1250 * part * stored(shares, year - cut) for cut in range(1, 11) for shares, part in mix.items())
        for year in baseline["year"]
    ]
    assert baseline["wood_products"].cumsum().tolist() == pytest.approx(pool)


def test_an_imported_run_in_steps():
    rows = pd.DataFrame({"year": [0, 2, 12, 40], "wood_products": [0, 10, 0, 0], "decaying": [0, 200, 0, 0]})
    found = net_wood_products(project_of(harvesting()), rows)["wood_products"].cumsum()
    assert found.tolist() == pytest.approx([0, 10 + 95 + 100, 10 + 45 + 50, 10])


def test_an_fvs_run_decays_alike_whether_it_is_imported_into_baseline_or_scheduled():
    database = shared("demo-forest/FVSOut.db")
    project = project_with(
        ID,
        settings={"Region": "Western Oregon", "Hardwood share": 0.1},
        strata=DEMO_ACRES,
        Monitoring=[["Date", "Live", "Dead"], ["2024-01-01", 1e6, 1e4]],
        Schedule=[["Scenario", "Prescription"], ["baseline", "R401"]],
    )
    by_schedule = calculate(imported(database, project=project, carbon_units="tons/acre").project).figures.baseline
    direct = imported(database, project=project, carbon_units="tons/acre", into="Baseline", prescriptions=("R401",))
    assert direct.project["Baseline"].frame["wood_products"].tolist() == pytest.approx(
        by_schedule["wood_products"].tolist()
    )
    assert (by_schedule["wood_products"] < 0).any() and "more that decays" in said(direct, "import-wood")


def test_the_1605b_function_against_the_yearly_table():
    table = pd.read_csv(shared("factors/ne343_table6_by_year.csv"))
    places = {"NE": "Maine", "NC": "WI", "SE": "SC", "SC": "Texas", "PWW": "Western Oregon", "PWE": "EWA"}
    places |= {"PSW": "California", "RM": "Idaho", "W": "Idaho"}
    for (region, *logs), series in table.groupby(["region_code", "wood_type", "product"]):
        shares = series.set_index("years_after_harvest")["in_use_fraction"][[3, 100]]
        found = ifm_wood_1605b(1, places[region], *logs, "total", ID, [0, 7, 100])
        assert found == pytest.approx([stored(shares, age) for age in (0, 7, 100)])


@pytest.mark.parametrize(
    ("product", "slp", "slp_adj", "oxidised"),
    [
        ("Sawnwood", 0.12, 0.08, (0.38, 0.62, 0.85)),
        ("Panels", 0.06, 0.04, (0.62, 0.85, 0.98)),
        ("Other industrial roundwood", 0.18, 0.12, (0.85, 0.98, 1)),
        ("Paper", 0.24, 0.16, (0.38, 0.62, 1)),
    ],
)
def test_the_winjum_function(product, slp, slp_adj, oxidised):
    for region, fo in zip(("boreal", "temperate", "tropical"), oxidised, strict=True):
        found = ifm_wood_winjum(1, product, region, "developing", ID, [0, 20])
        assert found == pytest.approx(by_winjum(0.24, slp, slp_adj, fo))


def test_the_series_that_our_table_lacks_must_be_typed():
    michigan, hardwood = {"Region": "Michigan"}, {"Wood type": "hardwood"}
    with pytest.raises(InputError, match="North Central sawlog share"):
        result_of(harvesting(michigan, **hardwood))
    with pytest.raises(ValueError, match="lacks year 3"):
        ifm_wood_1605b(1, "Michigan", "hardwood", "sawlog", "total", ID)
    typed = figures_of(harvesting(michigan | {"North Central sawlog share": 0.5}, **hardwood))
    assert typed.monitoring["wood_products"][1] == pytest.approx(500)
