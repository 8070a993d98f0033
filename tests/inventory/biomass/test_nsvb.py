"""NSVB against the report's worked examples and FIA's own results."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from support.cruises import cruise, demo_forest, found_checks, refusal, surveyed, total, tree

from ifmxl import udfs
from ifmxl.inventory.biomass import nsvb, nsvb_models
from ifmxl.inventory.biomass.species import find_species
from ifmxl.inventory.biomass.stems import Stems
from ifmxl.inventory.regions import Site, find_ecodivision

LB = 0.45359237
# GTR WO-104: the tree, its division, then lb of wood, bark, branches, foliage and carbon, and the merchantable height.
EXAMPLES = [
    (
        {"species": 202, "dbh": 20, "height": 110},
        "240",
        (2508.8268, 365.43667, 280.29051, 83.634789, 1626.4749),
        98.281268,
    ),
    (
        {"species": 316, "dbh": 11.1, "height": 38, "cull": 3},
        "M210",
        (317.93046, 59.215656, 150.98985, 22.807961, 256.53324),
        28.047839,
    ),
    (
        {"species": 631, "dbh": 11.3, "height": 28, "cull": 10, "broken_height": 21, "decay_class": 2},
        "M242",
        (187.20024, 26.599101, 28.169516, 0, 114.45127),
        21.790361,
    ),
    (
        {"species": 802, "dbh": 18.1, "height": 65, "cull": 2, "broken_height": 59, "crown_ratio": 30},
        "M220",
        (1380.4070, 208.73910, 507.52364, 35.716122, 1039.3192),
        56.720428,
    ),
]


def project(trees, division, **settings):
    return cruise(trees, settings={"Units": "US", "Biomass method": "NSVB", "Ecodivision": division, **settings})


@pytest.mark.parametrize(("measured", "division", "lb", "top_ft"), EXAMPLES)
def test_the_reports_examples(measured, division, lb, top_ft):
    wood, bark, branches, foliage, carbon = lb
    sheets = project([tree(**measured)], division, **{"NSVB carbon": "by species"})
    found, site, species = surveyed(sheets), Site("", *find_ecodivision(division)), find_species(measured["species"])
    stems = found.tally.stems
    parts = nsvb.parts_lb(species, stems, site)
    ours = np.concatenate([parts.wood, parts.bark, parts.branches, parts.foliage])
    assert ours == approx([wood, bark, branches, foliage], rel=1e-5)
    assert found.trees.above_kg * found.trees.carbon_fraction / LB == approx([carbon], rel=1e-5)
    assert nsvb_models.merchantable_height_ft(species, site, stems.dbh_in, stems.height_ft) == approx(
        [top_ft], rel=1e-5
    )


def test_the_cell_functions():
    def tco2e(*lb):
        return approx(sum(lb) * LB / 1000 * 0.5 * 3.664, rel=1e-5)

    assert udfs.ifm_tree_co2e(316, 11.1, "US", "NSVB", 38, cull=0.03, ecodivision="M210") == tco2e(*EXAMPLES[1][2][:3])
    snag = udfs.ifm_snag_co2e(631, 11.3, "US", "NSVB", 2, 28, broken_height=21, ecodivision="M242")
    assert snag == tco2e(*EXAMPLES[2][2][:3])


@pytest.mark.parametrize(("division", "tco2e"), [("M240", 1_383_691), ("M260", 1_646_841), ("none", 1_441_001)])
def test_the_demo_forest_by_division(division, tco2e):
    sheets = demo_forest(Biomass_method="NSVB", Ecodivision=division)
    assert total(sheets, "above_ground_live") == approx(tco2e, rel=1e-4)


def test_newtons_steps_find_the_top_for_every_taper():
    sizes = [(5, 15), (5, 60), (8, 30), (14, 75), (60, 200), (40, 25)]
    dbh, height = np.array(sizes, dtype=float).T
    rows = {
        (code, division)
        for quantity, code, _, division, _ in nsvb_models.model_rows()
        if code and "outside" in quantity
    }
    for code, division in rows:
        species, site = find_species(code), Site(ecodivision=division)
        ratio = nsvb_models.find_model("outside_bark_ratio", species, site)
        volumes = nsvb_models.predict(
            nsvb_models.find_model("outside_bark_volume", species, site), species, dbh, height
        )

        def over_four(at, volume, total, a=ratio.a, b=ratio.b):
            x = 1 - at / total
            return volume * a * b * x ** (a - 1) * (1 - x**a) ** (b - 1) / (0.005454154 * total) - 16

        for ours, volume, tall in zip(
            nsvb_models.merchantable_height_ft(species, site, dbh, height), volumes, height, strict=True
        ):
            if over_four(5, volume, tall) > 0:
                assert ours == approx(brentq(over_four, 5, tall, (volume, tall)), abs=1e-3), (code, division)


def test_what_the_user_is_told():
    checks = found_checks(project([tree(dbh=12, height=70, species="loblolly pine")], None))
    assert checks["nsvb-ecodivision"].level == "block"
    assert checks["biomass-method-unnamed"].level == checks["nsvb-stand-origin"].level == "warning"
    assert "nsvb-ecodivision" not in found_checks(project([tree(dbh=12, height=70)], "none"))
    assert "not an ecological division" in refusal(project([tree(dbh=12, height=70)], "Oregon"))


def test_planted_pine_has_its_own_equations():
    natural, planted = (
        total(project([tree(species=131, dbh=12, height=70)], 230, **{"Stand origin": origin}))
        for origin in ("natural", "planted")
    )
    assert planted != natural and planted == approx(natural, rel=0.2)


def test_woodland_species_keep_crm():
    juniper, stems = find_species("Utah juniper"), Stems.of(dbh_cm=30, height_m=5)
    assert nsvb.nsvb(juniper, stems, Site("NV")).equation.startswith("CRM")
