"""Other people's answers beside ours. Each row that a test makes must be in docs/validation.md as it stands."""

import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
from pytest import approx
from support import ROOT, shared
from support.cruises import cruise, demo_forest, ready_made, surveyed

from ifmxl import udfs
from ifmxl.inventory import sampling
from ifmxl.inventory.biomass import lying
from ifmxl.inventory.biomass.species import find_species
from ifmxl.inventory.biomass.stems import Stems
from ifmxl.inventory.biomass.volume import merchantable_volume
from ifmxl.inventory.regions import Site

LB = 0.45359237


def documented(*cells):
    row = "| " + " | ".join(map(str, cells)) + " |"
    assert row in (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


def real(name):
    return pd.read_csv(shared(f"real/{name}.csv"), dtype={"PLT_CN": str})


def cells(frame):
    return [list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def weighed(frame, method, region=None):
    """The tally of these trees, all on one plot."""
    settings = {"Biomass method": method, "Units": "Metric" if method == "Canada" else "US", "Region": region}
    return surveyed(cruise(None, settings=settings, Trees=cells(frame.assign(Plot=1)))).tally


def compare(name, ours, theirs):
    known = theirs.notna().to_numpy()
    worst = np.abs(ours[known] / theirs[known] - 1).max()
    assert worst < 1e-4
    documented(name, f"{known.sum():,}", f"{theirs.sum():,.1f}", f"{ours[known].sum():,.1f}", f"{worst:.4%}")


def compare_components(trees, bole, stump, top, sapling, roots):
    lb = {part: kg / LB for part, kg in trees.weights.parts_kg.items()}
    compare("Bole, lb", lb["wood"] + lb["bark"], bole)
    compare("Stump, lb", lb["stump"], stump)
    compare("Top and branches, lb", lb["branches"], top)
    if sapling.notna().any():
        compare("Saplings above ground, lb", sum(lb.values()), sapling)
    compare("Roots, lb", trees.weights.roots_kg / LB, roots)


def live_rhode_island():
    return real("fia_ri2018_trees").query("STATUSCD == 1 and DIA > 0")


def test_fia_biomass_of_rhode_islands_live_trees():
    fia = live_rhode_island()
    trees = weighed(fia[["SPCD", "DIA"]].assign(Volume=fia["VOLCFSND"]), "CRM")
    compare_components(trees, *(fia[f"DRYBIO_{part}"] for part in ("BOLE", "STUMP", "TOP", "SAPLING", "BG")))


def test_fia_volumes_and_biomass_from_bole_heights():
    fia = real("fia_ri_crm_test_trees")
    poles = fia.dropna(subset="gross_vol_ft3")
    volumes = [
        merchantable_volume(
            find_species(code), Stems.of(dbh_cm=d * 2.54, bole_height_m=ft * 0.3048), Site("northeast")
        ).ft3[0]
        for code, d, ft in poles[["fia_code", "dbh_in", "bole_height_ft"]].to_numpy()
    ]
    compare("Gross volume, ft3", np.array(volumes), poles["gross_vol_ft3"])
    sheet = fia[["fia_code", "dbh_in", "total_height_ft", "bole_height_ft"]].assign(Cull=fia["rotten_missing_cull_pct"])
    parts = (fia[f"{part}_dry_lb"] for part in ("bole", "stump", "top", "sapling", "belowground"))
    compare_components(weighed(sheet, "CRM", "Rhode Island"), *parts)


def test_rhode_island_from_plots_to_the_state():
    fia, plots, strata = live_rhode_island(), real("fia_ri2018_plots"), real("fia_ri2018_strata").set_index("STRATUM")
    micro, macro = (fia["STRATUM"].map(strata[f"ADJ_FACTOR_{size}"]) for size in ("MICR", "SUBP"))
    per_acre = fia["TPA_UNADJ"] * micro.where(fia["DIA"] < 5, macro)
    sheets = {
        "Strata": cells(strata["ACRES"].reset_index()),
        "Plots": cells(plots[["PLT_CN", "STRATUM"]]),
        "Trees": cells(fia[["PLT_CN", "SPCD", "DIA"]].assign(Volume=fia["VOLCFSND"], Expansion=per_acre)),
    }
    ours = surveyed(cruise(None, settings={"Biomass method": "CRM", "Units": "US"}, **sheets)).inventories[0]
    carbon_lb = ((fia["CARBON_AG"] + fia["CARBON_BG"]) * per_acre * fia["STRATUM"].map(strata["EXPNS"])).sum()
    theirs = carbon_lb * LB / 1000 * 3.664
    assert ours.total("live") == approx(theirs, rel=1e-4)
    documented("Live trees, tCO2e", len(ours.cruise.plots), f"{theirs:,.0f}", f"{ours.total('live'):,.0f}")


def test_canadas_felled_and_weighed_trees():
    felled = real("canada_enfor_weighed_trees").dropna(subset=["Dbh", "Height", "OM_total"])
    for name in ("Black Spruce", "Jack Pine", "Balsam Fir", "Trembling Aspen"):
        these = felled[felled["Species_E"] == name]
        with_height, without = (
            sum(weighed(these[columns].assign(Species=name), "Canada").weights.parts_kg.values()).sum()
            / these["OM_total"].sum()
            for columns in (["Dbh", "Height"], ["Dbh"])
        )
        assert with_height == approx(1, abs=0.02)
        documented(
            name.capitalize(),
            f"{len(these):,}",
            f"{these['OM_total'].sum():,.0f}",
            f"{with_height:.3f}",
            f"{without:.3f}",
        )


def cruise_estimate(frame):
    """In m3 a plot and numbers of plots, as the textbook works; the sheets call them tCO2e/ha and hectares."""
    plots = [
        {"Plot": n, "Stratum": s, "Live": v} for n, (s, v) in enumerate(zip(frame["STRATA"], frame["VWB"], strict=True))
    ]
    sizes = (frame["STRATA_AREA"] * 1e4 / frame["PLOT_AREA"]).groupby(frame["STRATA"]).first()
    return (
        surveyed(ready_made(plots, Strata=[["Stratum", "Area"], *map(list, sizes.items())]))
        .inventories[0]
        .estimates["live"]
    )


def agree(name, published, ours):
    assert f"{ours:.4f}" == published
    documented(name, published, f"{ours:.4f}")


def test_the_published_stratified_cruise():
    ours = cruise_estimate(real("cruise_forestmangr_stratified_57plots"))
    units, weights, deviations = ours.areas.sum(), ours.areas / ours.areas.sum(), np.sqrt(ours.variances)
    for number, published in enumerate(("6.0357", "12.0150", "13.7435")):
        agree(f"Mean of stratum {number + 1}", published, ours.means[number])
    agree("Stratified mean", "10.6471", ours.total / units)
    agree("Stratified total", "4791.1768", ours.total)
    documented("Stratified standard error", "0.2339", f"{ours.standard_error / units:.4f}")
    optimal = np.sqrt((weights @ deviations) ** 2 / ours.plots.sum() - weights @ ours.variances / units)
    agree("The same, by their estimator from our variances", "0.2339", optimal)
    agree(
        "Error at 95%, in %, by their estimator",
        "4.4003",
        sampling.student_t(56, 0.05) * optimal * units / ours.total * 100,
    )


def test_the_published_simple_random_cruise():
    ours = cruise_estimate(real("cruise_forestmangr_srs_25plots").assign(STRATA=1, STRATA_AREA=46.8))
    error = ours.standard_error / 156
    agree("Simple random mean", "33.1200", ours.means[0])
    agree("Variance", "226.6933", ours.variances[0])
    documented("Standard error", "2.7595", f"{error:.4f}")
    corrected = error * np.sqrt(1 - 25 / 156)
    agree("The same, times √(1 − 25/156)", "2.7595", corrected)
    agree("Error at 95%, in %, with that correction", "17.1957", sampling.student_t(24, 0.05) * corrected / 33.12 * 100)


def test_sierra_nevada_transects():
    lines = real("cwd_rfuels_transects").query("sum_d2_1000r_cm2 >= 100")
    volumes = lying.piece_volumes_m3_per_ha(np.sqrt(lines["sum_d2_1000r_cm2"]), lines["x1000h_length_m"])
    ours, theirs = 0.36 * volumes.sum(), lines["fuelload_1000r_Mgha"].sum()
    assert ours == approx(theirs, rel=0.06)
    documented("Rotten wood, t/ha summed", len(lines), f"{theirs:.1f}", f"{ours:.1f}")


def test_the_demo_forest_beside_fvs():
    query = """select StandID, Aboveground_Total_Live from FVS_Carbon where Year = 2024
        and CaseID in (select CaseID from FVS_Cases where MgmtID = 'GROW')"""
    with closing(sqlite3.connect(f"{shared('demo-forest/FVSOut.db').as_uri()}?immutable=1", uri=True)) as database:
        tons_per_acre = dict(database.execute(query).fetchall())
    fvs = (
        sum(tons_per_acre[name] * float(acres) for name, acres in demo_forest()["Strata"][1:])
        * 2000
        * LB
        / 1000
        * 3.664
    )
    documented("FVS, Pacific Northwest variant", f"{fvs:,.0f}", "1.000")
    for method in ("CRM", "ARB West", "Jenkins"):
        ours = surveyed(demo_forest(Biomass_method=method)).inventories[0].total("above_ground_live")
        assert ours == approx(fvs, rel=0.2)
        documented(method, f"{ours:,.0f}", f"{ours / fvs:.3f}")


def test_nipfs_firewood_table():
    for name, printed, ours in (
        ("Cubic feet", 375, udfs.ifm_convert_volume(5, "cords")),
        ("Green tons", 11.90, udfs.ifm_convert_volume(5, "cords", "green tons")),
        ("Board feet, International", 2568.49, udfs.ifm_convert_volume(5, "cords", "MBF International") * 1000),
        ("tCO2e", 9.74, udfs.ifm_wood_co2e(5, "cords", 0.5)),
    ):
        assert ours == approx(printed, rel=0.002)
        documented(name, f"{printed:,.2f}", f"{ours:,.2f}")


def test_nsvb_gives_fias_weights():
    fia = real("fia_ri_nsvb_test_trees")
    columns = {"SPCD": "Species", "DIA": "DBH", "HT": "Height", "ACTUALHT": "Broken height", "CR": "Crown ratio"}
    columns |= {"CULL": "Cull", "DECAYCD": "Decay class"}
    settings = {"Units": "US", "Biomass method": "NSVB", "Ecodivision": "221Ag", "Dead roots": "yes"}
    trees = cells(fia[list(columns)].rename(columns=columns).assign(Plot=1))
    found = surveyed(cruise(None, "ACR-NIPF-1.0", settings, Trees=trees))
    branches = fia["DRYBIO_BRANCH"]
    compare("Above ground, lb", found.trees.above_kg / LB, fia["DRYBIO_AG"])
    compare("Branches, lb", found.tally.weights.parts_kg["branches"] / LB, branches.where(branches > 0))
    compare("Below ground, lb", found.trees.roots_kg / LB, fia["DRYBIO_BG"])


def test_one_height_in_five_and_no_boles_give_rhode_islands_stock():
    fia = real("fia_ri_heights")
    plots = [["Plot", "Plot area"], *([plot, 1 / 6] for plot in fia["PLT_CN"].unique())]

    def stock(trees, division=None):
        settings = {"Units": "US", "Biomass method": "CRM", "Region": "Rhode Island", "Ecodivision": division}
        return surveyed(cruise(None, settings=settings, Trees=cells(trees), Plots=plots)).inventories[0].total("live")

    measured, no_boles = stock(fia), fia.drop(columns="BOLEHT")
    fifths = [stock(no_boles.assign(HT=fia["HT"].where(fia.index % 5 == n))) / measured - 1 for n in range(5)]
    assert max(map(abs, fifths)) < 0.03
    documented("Every height, no boles", f"{stock(no_boles) / measured - 1:+.1%}")
    documented("The same, with `Ecodivision` 220", f"{stock(no_boles, 220) / measured - 1:+.1%}")
    documented("One height in five, no boles; the five ways to take them", f"{min(fifths):+.1%} to {max(fifths):+.1%}")
