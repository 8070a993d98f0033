"""The five steps for one harvest, against the texts' arithmetic done by hand."""

import pytest
from support import levels, result_of
from support.harvests import ARB, CANADA, NIPF, US, VM0003, figures_of, rows_of, ticket, with_harvests

from ifmxl import InputError

GREEN = {"Moisture basis": "green weight"}
WINJUM = {"Wood products method": "Winjum", "Forest region": "temperate", "Country class": "developed"}
HUNDRED = ticket(100, "tCO2e")


def flows(methodology, harvest, settings=(), **sheets):
    return figures_of(with_harvests(methodology, harvest, settings=settings, **sheets)).monitoring.iloc[1]


def stored(*arguments, **sheets):
    return flows(*arguments, **sheets)[["wood_products", "landfill"]].tolist()


def shares(*records):
    return {"Product shares": rows_of(*records)}


@pytest.mark.parametrize(
    ("methodology", "quantity", "unit", "expected"),
    [
        (US, 10, "MBF-Doyle", 2220 * 0.34 * 62.43 * 0.5 / 2204.6 * 3.664),
        (NIPF, 10, "m3", 353 * 0.34 * 62.43 * 0.5 / 2204.6 * 3.664),
        (ARB, 10, "cords", 750 * 0.34 * 62.43 * 0.5 / 2204.6 * 3.664),
        (US, 10, "green tons", 315 * 0.34 * 62.43 * 0.5 / 2204.6 * 3.664),
        (CANADA, 10, "cords", 21 * 0.34 * 0.5 * 3.664),
        (CANADA, 353, "cubic feet", 10 * 0.34 * 0.5 * 3.664),
        (CANADA, 10, "green tonnes", 9 * 0.34 * 0.5 * 3.664),
        (VM0003, 10, "m3", 10 * 0.34 * 0.5 * 44 / 12),
        (VM0003, 1000, "ft3", 28.3 * 0.34 * 0.5 * 44 / 12),
    ],
)
def test_volumes(methodology, quantity, unit, expected):
    assert flows(methodology, ticket(quantity, unit))["harvested"] == pytest.approx(expected)


def test_five_cords_come_to_nipfs_firewood_figure():
    assert flows(NIPF, ticket(5, "cords", {"Specific gravity": 0.5}))["harvested"] == pytest.approx(9.74, rel=0.002)


def test_the_same_wood_in_us_and_metric_units():
    us, metric = (flows(US, ticket(*amount))["harvested"] for amount in ((3531.47, "ft3"), (100, "m3")))
    assert us == pytest.approx(metric, rel=5e-4)  # the text rounds 35.3147 to 35.3


@pytest.mark.parametrize("methodology", [US, CANADA])
@pytest.mark.parametrize(
    ("unit", "kilograms"), [("green tons", 907.185), ("green tonnes", 1000), ("green lb", 0.453592), ("green kg", 1)]
)
def test_short_tons_are_not_tonnes(methodology, unit, kilograms):
    found = flows(methodology, ticket(100, unit, {"Moisture": 0.4}), GREEN)["harvested"]
    assert found == pytest.approx(100 * kilograms / 1000 * 0.6 * 0.5 * 3.664, rel=2e-5)


@pytest.mark.parametrize("unit", ["tons", "tonnes", "t", "MBF"])
def test_a_unit_that_could_mean_several_is_refused(unit):
    with pytest.raises(InputError, match="Harvests!E2"):
        flows(US, ticket(100, unit))


def test_biomass_is_not_carbon_and_carbon_is_not_co2():
    units = ("oven dried tonnes", "tonnes carbon", "short tons carbon", "tCO2e")
    found = [flows(US, ticket(100, unit, {"Moisture": 0}))["harvested"] for unit in units]
    assert found == pytest.approx([183.2, 366.4, 366.4 * 0.907185, 100], rel=2e-5)


def test_moisture_over_dry_weight():
    harvest = ticket(180, "green tonnes", {"Moisture": 0.8})
    assert flows(US, harvest, {"Moisture basis": "dry weight"})["harvested"] == pytest.approx(183.2)


def test_a_green_weight_outside_the_texts_table_takes_the_species_moisture_with_a_warning():
    sheets = with_harvests(
        US, ticket(150, "green tonnes"), Species=[["Species", "Moisture"], ["eastern white pine", 50]]
    )
    result = result_of(sheets)
    assert result.figures.monitoring["harvested"][1] == pytest.approx(183.2)
    assert levels(result)["harvests-moisture-assumed"] == "warning"


def test_a_substitute_species():
    species = [["Species", "Substitute"], ["mystery pine", "eastern white pine"]]
    found = flows(CANADA, ticket(10, "m3", {"Species": "mystery pine"}), Species=species)
    assert found["harvested"] == pytest.approx(3.4 * 0.5 * 3.664)


def test_with_no_shares_all_is_miscellaneous_at_the_regions_efficiency():
    assert stored(US, HUNDRED) == pytest.approx([56.9 * 0.003, 56.9 * 0.518])
    hardwood_pulp = HUNDRED | {"Species": "red alder", "Log class": "pulp"}
    assert stored(US, hardwood_pulp, {"Region": "California"}) == pytest.approx([56.8 * 0.003, 56.8 * 0.518])


def test_arb_takes_100_year_averages():
    assert stored(ARB, HUNDRED | {"Product": "Softwood Lumber"}) == pytest.approx([56.9 * 0.463, 56.9 * 0.298])


def test_a_rows_efficiency_beats_the_setting_which_needs_no_region():
    paper, settings = HUNDRED | {"Product": "Paper", "Log class": None}, {"Mill efficiency": 0.8, "Region": None}
    assert stored(US, paper, settings) == pytest.approx([0, 80 * 0.151])
    assert stored(US, paper | {"Mill efficiency": 0.5}, settings) == pytest.approx([0, 50 * 0.151])


def test_canadas_defaults_as_printed():
    in_use, landfill = 0.566 * 0.234 + 0.166 * 0.064, 0.566 * 0.405 + 0.166 * 0.49 + 0.261 * 0.151
    assert stored(CANADA, HUNDRED) == pytest.approx([75 * in_use, 75 * landfill])
    coast = 0.391 * 0.234 + 0.004 * 0.064 + 0.041 * 0.245 + 0.038 * 0.349
    assert stored(CANADA, HUNDRED, {"Region": "BC", "Mill region": "BC Coast"})[0] == pytest.approx(75 * coast)


@pytest.mark.parametrize(
    ("mill", "species", "in_use"),
    [("07", "balsam fir", 0.349), (None, "balsam fir", 0.234), (None, "red maple", 0.064)],
)
def test_the_closest_report_applies(mill, species, in_use):
    reports = shares(
        {"Product": "Hardwood Lumber", "Share": 1},
        {"Wood type": "softwood", "Product": "Softwood Lumber", "Share": 1},
        {"Mill": 7, "Product": "OSB", "Share": 1},
    )
    assert stored(CANADA, HUNDRED | {"Mill": mill, "Species": species}, **reports)[0] == pytest.approx(75 * in_use)


def test_shares_sum_to_100_within_half_a_point():
    def with_paper(share):
        return stored(
            CANADA, HUNDRED, **shares({"Product": "Fuel", "Share": 0.6}, {"Product": "Paper", "Share": share})
        )

    assert with_paper(0.395) == pytest.approx([0, 75 * 0.395 * 0.151])
    with pytest.raises(InputError, match=r"Product shares!B2: These shares sum to 100\.60%"):
        with_paper(0.406)


def test_1605b_takes_no_mill_efficiency():
    assert stored(VM0003, HUNDRED) == pytest.approx([9.55, 22.27])


def test_winjum():
    mix = shares(
        {"Product": "Sawnwood", "Share": 0.5}, {"Product": "Paper", "Share": 0.3}, {"Product": "Other", "Share": 0.2}
    )
    assert stored(VM0003, HUNDRED, WINJUM, **mix) == pytest.approx([81 * (0.5 * 0.8 * 0.4 + 0.3 * 0.6 * 0.4), 0])


@pytest.mark.parametrize(("header", "tonnes"), [("Tree biomass (tonnes)", 60), ("Tree biomass", 54.431084)])
def test_slash_burned_is_eq_38(header, tonnes):
    harvest = ticket(100, "m3", {header: 60, "Share burned": 0.25})
    assert flows(VM0003, harvest)["slash_burned"] == pytest.approx((tonnes - 34) * 0.5 * 44 / 12 * 0.25)


@pytest.mark.parametrize(
    ("methodology", "changes", "settings", "message"),
    [
        (US, {"Species": "eastern whit pine"}, {}, "B2: .*Did you mean 'eastern white pine'"),
        (US, {"Species": None, "Wood type": "softwood", "Unit": "cords"}, {}, "no specific gravity"),
        (US, {"Species": None, "Wood type": "softwood", "Unit": "green kg"}, {}, "no moisture content"),
        (US, {"Species": None}, {}, "Wood type is blank"),
        (US, {"Log class": None}, {}, "C2: Log class is blank"),
        (US, {"Unit": "green tons", "Moisture": 0.4}, {}, "'Moisture basis' has no value"),
        (US, {"Unit": "green tons", "Moisture": 1.0}, GREEN, "100% or more"),
        (US, {"Unit": "bone dry tons", "Moisture": 0.4}, GREEN, "dry weight has no moisture"),
        (US, {"Share burned": 0.5}, {}, "amount is unknown"),
        (US, {"Share burned": 0.5, "Tree biomass": 10}, {}, "weigh less"),
        (US, {}, {"Region": None}, "need a region"),
        (US, {}, {"Region": "Washington"}, "Cascade"),
        (US, {}, {"Region": "Ontario"}, "not within"),
        (CANADA, {}, {"Region": "British Columbia"}, "three tables"),
        (CANADA, {}, {"Region": "Maine"}, "not a Canadian"),
        (VM0003, {}, {"Region": "Alaska"}, "Winjum"),
        (VM0003, {}, WINJUM, "needs the product classes"),
        (VM0003, {"Product": "Sawnwood"}, {"Wood products method": "Winjum"}, "'Forest region' has no value"),
    ],
)
def test_what_is_missing_is_named(methodology, changes, settings, message):
    with pytest.raises(InputError, match=message):
        flows(methodology, HUNDRED | changes, settings)


def test_plain_mbf_is_refused_with_the_log_rules_to_choose_from():
    with pytest.raises(InputError, match=r"'MBF' is not a choice for Unit\. Use one of: MBF-Doyle, MBF-International"):
        flows(US, ticket(10, "MBF"))
