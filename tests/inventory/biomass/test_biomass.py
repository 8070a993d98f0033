"""Each method against arithmetic done here from the published coefficients."""

from math import exp, log, log10, pi

import numpy as np
import pytest
from pytest import approx
from support.cruises import TCO2E_PER_KG, cruise, found_checks, level, refusal, rows, surveyed, total, tree

from ifmxl import udfs
from ifmxl.factors import read_table
from ifmxl.inventory.biomass.crm import crm
from ifmxl.inventory.biomass.species import find_species
from ifmxl.inventory.biomass.stems import Stems
from ifmxl.inventory.biomass.volume import merchantable_volume
from ifmxl.inventory.biomass.west import arb_west
from ifmxl.inventory.regions import Site

# A Douglas-fir of 30 cm, by Jenkins.
ABOVE = exp(-2.2304 + 2.4435 * log(30))
WOOD, BARK, FOLIAGE, ROOTS = (
    ABOVE * exp(b0 + b1 / 30)
    for b0, b1 in ((-0.3737, -1.8055), (-2.098, -1.1432), (-2.9584, 4.4766), (-1.5619, 0.6614))
)


def kg(trees, methodology="ACR-US-1.3", pool="live", sheets=None, **settings):
    named = {key.replace("_", " "): value for key, value in settings.items()}
    per_kg = 0.5 * 44 / 12 / 1000 if methodology == "VM0003-1.0" else TCO2E_PER_KG
    return total(cruise(trees, methodology, named, **(sheets or {})), pool) / per_kg


def by(method, trees, methodology="ACR-US-1.3", **more):
    return kg(trees, methodology, **{"Biomass method": method}, **more)


def test_jenkins_with_cull_and_chosen_components():
    assert kg([tree()]) == approx(ABOVE + ROOTS)
    assert kg([tree(cull=10)]) == approx(0.9 * (ABOVE + ROOTS))
    assert kg([tree()], Components="Wood and bark") == approx(WOOD + BARK + ROOTS)
    assert "'twigs'" in refusal(cruise([tree()], settings={"Components": "wood, twigs"}))


def test_crm_scales_jenkins_to_the_typed_volume():
    bole = 0.6 / 0.3048**3 * 62.4 * 0.45359237 * (0.45 + 0.44 * 0.173)
    assert by("CRM", [tree(volume=0.6)]) == approx(bole / (WOOD + BARK) * (ABOVE - FOLIAGE + ROOTS))
    with_foliage = by("CRM", [tree(volume=0.6)], Components="wood, bark, stump, branches, foliage")
    assert with_foliage == approx(bole / (WOOD + BARK) * (ABOVE + ROOTS))


def test_five_inches_is_a_tree_in_either_unit():
    sheets = cruise([tree(dbh=12.7, volume=0.05), tree(dbh=12.69), tree(dbh=2.4)], settings={"Biomass method": "CRM"})
    trees = surveyed(sheets).tally
    assert [trees.weights.equations[n].name for n in trees.weights.equation[:2]] == [
        "CRM, volume as typed",
        "CRM, sapling",
    ]
    assert "row 4" in found_checks(sheets)["trees-left-out"].message


def test_crm_takes_cull_from_boles_and_none_from_saplings():
    assert by("CRM", [tree(volume=0.6, cull=10)]) == approx(0.9 * by("CRM", [tree(volume=0.6)]))
    sound, culled = (cruise([tree(dbh=8, cull=cull)], settings={"Biomass method": "CRM"}) for cull in (0, 10))
    assert total(culled) == total(sound) == approx(udfs.ifm_tree_co2e(202, 8, "Metric", "CRM", cull=0.1, part="total"))
    assert (level(sound, "sapling-cull"), level(culled, "sapling-cull")) == (None, "note")


def test_crm_says_what_it_lacks():
    def lack(region, **changes):
        return refusal(cruise([tree(**changes)], settings={"Biomass method": "CRM", "Region": region}))

    assert "Set Region" in lack(None)
    assert "Did you mean 'Vermont'" in lack("Vermnt")
    assert "Bole height" in lack("Vermont", species="red maple", height=None)
    assert "or Nebraska" in lack("NE", species="red maple", height=None)
    assert "Site index" in lack("Michigan", species="red maple")
    assert "Height" in lack("Georgia", species="loblolly pine", height=None)
    assert "no equation for loblolly pine" in lack("WOR", species="loblolly pine")


def test_a_blank_site_index_is_told_once_at_its_plot():
    plots = [["Plot", "Plot area", "Site index"], ["1", 1, 18], ["2", 1, None]]
    trees = [tree(species="red maple", plot=plot) for plot in "122"]
    said = refusal(cruise(trees, settings={"Biomass method": "CRM", "Region": "Michigan"}, Plots=plots))
    assert "Plots!C3" in said and said.count("Site index") == 1


def ft3(species, region, d, h, **more):
    return merchantable_volume(
        find_species(species), Stems.of(dbh_cm=d * 2.54, height_m=h * 0.3048, **more), Site(region)
    ).ft3


def test_regional_volumes():
    assert ft3(12, "central", 12, 60, site_index_ft=60) == approx(
        454.13 * 60**0.13672 * (1 - exp(-2.5473e-5 * 12**2.6247))
    )
    poles_and_sawlogs = ft3(10, "south", np.array([8.9, 9]), 50)
    assert poles_and_sawlogs == approx([-0.09992 + 0.002097 * 8.9**2 * 50, 0.879371 + 0.001845 * 81 * 50])
    top = -0.187563245 + 64 * 0.006326486 * 60 / 12**1.5 + 0.006041324 * 144
    assert ft3(15, "AZN", 12, 60) == approx(0.157776859 + 0.002009123 * 144 * 60 - top)


def test_pacific_volumes_to_a_four_inch_top():
    stem = 10 ** (-2.7217 + 2.00857 * log10(20) + 1.0862 * log10(110) - 0.00568 * 20)
    basal = 0.005454154 * 400
    tarif = stem * 0.912733 / (1.033 * (1 + 1.382937 * exp(-4.015292 * 2)) * (basal + 0.087266) - 0.174533)
    assert ft3("western hemlock", "WOR", 20, 110) == approx(tarif * (basal - 0.087266) / 0.912733)
    assert ft3("bigleaf maple", "WOR", 20, 80) == approx(0.0034214162 * 20**2.35347 * 80**0.69586)


def assigned(table):
    known = set(read_table("species")["fia_code"])
    pairs = read_table(table)[["region", "fia_code"]].drop_duplicates().to_numpy()
    return [(region, find_species(code)) for region, code in pairs if code in known]


def test_every_volume_equation_gives_a_tree_shaped_volume():
    """A slip in a form or a coefficient's place shows as a stem far from a third of its cylinder."""
    d, h = np.array([8.0, 14, 24]), np.array([50.0, 70, 90])
    sizes = {"height_m": h * 0.3048, "bole_height_m": h * 0.2, "site_index_ft": 65, "stand_ft2_per_acre": 110}
    stems = Stems.of(dbh_cm=d * 2.54, **sizes)
    for region, species in (*assigned("crm_volume_species"), *assigned("west_species")):
        form = merchantable_volume(species, stems, Site(region)).ft3 / (pi * (d / 24) ** 2 * h)
        assert (form > 0.12).all() and (form < 0.85).all(), (region, species.common_name, form)


def test_every_western_tree_weighs_about_what_crm_says():
    stems = Stems.of(dbh_cm=[15, 35, 60], height_m=[13, 22, 30])
    for region, species in assigned("west_species"):
        if not np.isnan(species.stump_inside_a):
            ours, theirs = (method(species, stems, Site(region)) for method in (arb_west, crm))
            ratio = (ours.wood + ours.bark + ours.branches) / (
                theirs.wood + theirs.bark + theirs.stump + theirs.branches
            )
            assert (ratio > 0.5).all() and (ratio < 2).all(), (region, species.common_name, ratio)


def test_arb_west_with_cairns_roots_on_the_plot():
    d, h = log10(30 / 2.54), log10(25 / 0.3048)
    stem = 10 ** (-3.21809 + 0.04948 * h * d - 0.15664 * d**2 + 2.02132 * d + 1.63408 * h - 0.16185 * h**2)
    one = stem * 28.08 * 0.45359237 + exp(-4.3103 + 2.43 * log(30)) + exp(-3.6941 + 2.1382 * log(30))
    trees, t_per_ha = [tree(count=200), tree(count=100)], 300 * one / 1000
    general = by(None, trees, "ARB-2011", Region="WOR")
    assert general / 1000 == approx(t_per_ha + exp(-1.085 + 0.9256 * log(t_per_ha)))
    temperate = by(None, trees, "ARB-2011", Region="WOR", Roots="Cairns temperate")
    assert temperate / 1000 == approx(t_per_ha + exp(-0.7747 + 0.8836 * log(t_per_ha)))


def test_redwood_takes_the_giants_bark_equation_only_above_a_metre():
    bark = arb_west(find_species("redwood"), Stems.of(dbh_cm=[99, 101], height_m=50), Site("CA")).bark
    assert bark == approx([0.336 + 0.00058 * 99**2 * 50, exp(7.189689 + 1.5837 * log(101)) / 1000])


@pytest.mark.parametrize(("dbh", "told"), [(99, True), (101, False)])
def test_the_redwood_departure_is_told_where_it_changes_a_tree(dbh, told):
    sheets = cruise([tree(species="redwood", dbh=dbh, height=50)], "ARB-2011", {"Biomass method": None, "Region": "CA"})
    assert ("bark equation 13" in found_checks(sheets)["equation-doubt"].message) == told


def canadian_kg(code, table, height):
    sets = read_table("canada_biomass").query("fia_code == @code and table == @table")
    assert len(sets) == 4
    return (sets["b1"] * 30 ** sets["b2"] * height ** sets["b3"]).sum()


def test_canada_with_and_without_height_and_li_roots_by_wood_type():
    trees = [tree(species="PICE.MAR", count=100), tree(species="trembling aspen", height=None, count=50)]
    softwood, hardwood = canadian_kg(95, 4, 25) / 10, canadian_kg(746, 3, 1) / 20
    assert by(None, trees, "ACR-CA-1.0", Roots="none") / 1000 == approx(softwood + hardwood)
    assert by(None, trees, "ACR-CA-1.0") / 1000 == approx(1.222 * softwood + hardwood + 1.576 * hardwood**0.615)


def test_canadas_pooled_equations_are_never_used_silently():
    sheets = cruise([tree(species="grand fir")], "ACR-CA-1.0", {"Biomass method": None, "Roots": "none"})
    assert total(sheets) == approx(canadian_kg(299, 4, 25) * TCO2E_PER_KG)
    assert "grand fir" in found_checks(sheets)["equation-doubt"].message


@pytest.mark.parametrize("pooling", ["whole sample", "by stratum"])
def test_big_baf(pooling):
    counted = {"dbh": None, "height": None}
    trees = [
        tree(biomass=500),
        tree(**counted, count=4),
        tree(plot="2", dbh=40, biomass=1200),
        tree(plot="2", **counted),
    ]
    design = {
        "Strata": [["Stratum", "Area"], ["A", 1], ["B", 1]],
        "Plots": [["Plot", "Stratum", "BAF"], ["1", "A", 2], ["2", "B", 2]],
    }
    first, second = 500 / (pi * 0.15**2), 1200 / (pi * 0.2**2)
    expected = 10 * first + 4 * second if pooling == "by stratum" else 14 * (first + second) / 2
    assert by("Given", trees, "ACR-CA-1.0", sheets=design, Roots="none", **{"Big BAF": pooling}) == approx(expected)
    unmeasured = [*trees, tree(**counted, status="dead")]
    settings = {"Biomass method": "Given", "Big BAF": pooling}
    assert "only counted" in refusal(cruise(unmeasured, "ACR-CA-1.0", settings, **design))


def test_bef():
    trees = [tree(volume=0.6, dbh=None)]
    assert by(None, trees, "VM0003-1.0", BEF=1.3, **{"Root-shoot ratio": 0.2}) == approx(600 * 0.45 * 1.3 * 1.2)
    own = {"Species": rows([{"Species": "202", "BEF": 1.5, "Specific gravity": 0.4, "Carbon fraction": 0.47}])}
    roots = 1000 * exp(-1.085 + 0.9256 * log(0.36))
    assert by("BEF", trees, "VM0003-1.0", sheets=own, BEF=1.3) == approx((360 + roots) * 0.47 / 0.5)
    assert "needs a BEF" in refusal(cruise(trees, "VM0003-1.0", {"Biomass method": "BEF"}))


def test_allometric():
    rimu = {"Species": "Rimu", "Wood type": "softwood", "Allometric a": 0.05, "Allometric b": 2, "Allometric c": 0.9}
    own = {"Species": rows([rimu | {"Root-shoot ratio": 0.25}, rimu | {"Species": "Kauri"}])}
    assert by(None, [tree(species="Rimu")], "VM0003-1.0", sheets=own) == approx(0.05 * 900 * 25**0.9 * 1.25)
    mixed = cruise([tree(species="Rimu"), tree(species="Kauri")], "VM0003-1.0", {"Biomass method": None}, **own)
    assert "for all, or for none" in refusal(mixed)


def test_given_biomass_is_not_taken_for_carbon():
    sheets = cruise([{"Plot": "1", "Biomass": 1000}], settings={"Biomass method": None})
    assert total(sheets) == approx(1.832)
    assert level(sheets, "no-roots") == "warning"
    assert by("Given", [tree(biomass=1000, root_biomass=200, cull=50)]) == approx(1200)


def test_given_biomass_needs_a_wood_type_for_canadas_roots():
    def weighed(**more):
        return cruise([{"Plot": "1", "Biomass": 1000, **more}], "ACR-CA-1.0", {"Biomass method": "Given"})

    assert "'softwood' or 'hardwood'" in refusal(weighed())
    assert total(weighed(Species="softwood")) == approx(1.832 * 1.222)


def test_short_tons_are_not_taken_for_tonnes():
    assert by("Given", [{"Plot": "1", "Biomass (short tons)": 1}]) == approx(907.18474)
    assert by("Given", [{"Plot": "1", "Biomass (tonnes)": 1}]) == approx(1000)
    assert "tons" in refusal(cruise([{"Plot": "1", "Biomass (tons)": 1}], settings={"Biomass method": "Given"}))


def snag(decay_class, methodology="ACR-US-1.3", settings=None, **changes):
    return kg([tree(status="dead", decay_class=decay_class, **changes)], methodology, "dead", **(settings or {}))


def test_acr_standing_dead():
    whole, stem = ABOVE - FOLIAGE, WOOD + BARK
    assert [snag(n) for n in range(1, 6)] == approx([0.97 * whole, 0.95 * whole, 0.9 * whole, 0.8 * stem, 0.8 * stem])
    assert snag(2, broken_height=12.5) == approx(0.95 * stem * 0.75)
    assert snag(2, broken_height=25) == approx(0.95 * whole)
    assert snag(1, "ACR-NIPF-1.0", {"Dead roots": "yes"}) == approx(0.97 * (whole + ROOTS))


def test_bole_only_leaves_out_crms_stump():
    bole = 0.6 / 0.3048**3 * 62.4 * 0.45359237 * (0.45 + 0.44 * 0.173)
    third, fourth = (snag(n, settings={"Biomass method": "CRM"}, volume=0.6) for n in (3, 4))
    assert (third, fourth) == approx((0.9 * bole / (WOOD + BARK) * (ABOVE - FOLIAGE), 0.8 * bole))


def test_a_typed_volume_already_allows_for_the_break():
    bole = 0.6 / 0.3048**3 * 62.4 * 0.45359237 * (0.45 + 0.44 * 0.173)
    settings = {"Biomass method": "CRM", "Components": "wood, bark, branches"}
    assert snag(1, settings=settings, volume=0.6, broken_height=10) == approx(0.97 * bole)


def test_arb_and_vm0003_standing_dead():
    branches = ABOVE - FOLIAGE - WOOD - BARK
    assert snag(3, "ARB-2011") == approx(0.92 * (ABOVE - FOLIAGE))
    losses = {"Snag losses": "density and structure"}
    assert snag(3, "ARB-2011", losses) == approx(0.92 * (WOOD + 0.39 * BARK + 0.2 * branches))
    assert snag(1, "VM0003-1.0") == approx(ABOVE - FOLIAGE)
    assert snag(2, "VM0003-1.0", density_ratio=0.7) == approx(0.7 * (WOOD + BARK))


def test_arb_counts_snags_from_15_feet():
    assert snag(1, "ARB-2011", height=4.572) > 0
    assert snag(1, "ARB-2011", height=4.57) == snag(1, "ARB-2011", broken_height=4.57) == 0
    assert snag(1, height=4.57) > 0


def down_wood(pieces, plots=None, **settings):
    cells = [["Plot", "Species", "Diameter", "Density class"], *pieces]
    return cruise([tree()], settings=settings, Down_wood=cells, **({"Plots": plots} if plots else {}))


def test_lying_dead_wood():
    pieces = [["1", "202", 10, "sound"], ["1", "202", 20, 2], ["1", "red maple", 30, "rotten"], ["1", "202", 9.9, 1]]
    t_per_ha = pi**2 / 800 * (100 * 0.45 + 400 * 0.45 * 0.71 + 900 * 0.49 * 0.42)
    assert total(down_wood(pieces), "dead") == approx(t_per_ha * 1.832)  # plot 2's empty transect is a zero
    assert {"down-wood-small", "transect-assumed"} <= found_checks(down_wood(pieces)).keys()
    for length, check in ((50, "warning"), (100, None)):
        sheets = down_wood(pieces, [["Plot", "Plot area", "Transect length"], ["1", 1, length], ["2", 1, length]])
        assert total(sheets, "dead") == approx(t_per_ha * 1.832 * 100 / length)
        assert level(sheets, "transect-short") == check
    assert np.isnan(total(down_wood(pieces, **{"Dead pools": "none"}), "dead"))
    assert "Down wood!D2" in refusal(down_wood([["1", "202", 20, None]]))
    assert "Down wood!B2" in refusal(down_wood([["1", None, 20, "sound"]]))
