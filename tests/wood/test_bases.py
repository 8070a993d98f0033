"""The project's wood products and the baseline's must rest on the same factors."""

from dataclasses import replace

import pytest
from pytest import approx
from support import ROOT, levels, result_of
from support.harvests import CANADA, US, WINJUM, ticket, with_harvests

import ifmxl
from ifmxl import registry
from ifmxl.methodologies.vm0003.wood import RoundwoodRules

BASELINE_CUT = {"Scenario": "baseline", "Year": 5, "Date": None}


def stake(result):
    return result.stakes.set_index("what")["at_stake"]["The project's wood products have factors of their own"]


def test_the_same_harvest_earns_credits_only_by_its_factors():
    result = ifmxl.calculate(ifmxl.load(ROOT / "tests" / "faults" / "credits" / "wood-two-bases"))
    check = next(check for check in result.checks if check.id == "wood-two-bases")
    assert check.level == "warning" and "3,257 ERTs are at stake" in check.message and not result.blocked


@pytest.mark.parametrize("methodology", registry.METHODOLOGY_IDS)
def test_under_every_methodology(methodology):
    by_winjum = isinstance(registry.description(methodology).wood, RoundwoodRules)
    good, poor = ("Sawnwood", "Paper") if by_winjum else ("Softwood Lumber", "Paper")

    def found(baseline, project):
        harvests = ticket(900, "tCO2e", BASELINE_CUT | {"Product": baseline}), ticket(90, "tCO2e", {"Product": project})
        sheets = with_harvests(methodology, *harvests, settings=WINJUM if by_winjum else {})
        return levels(result_of(sheets)).get("wood-two-bases")

    assert (found(poor, good), found(good, good), found(good, poor)) == ("warning", None, "note")


def test_other_logs_may_store_more():
    pulp = ticket(900, "tCO2e", BASELINE_CUT | {"Log class": "pulpwood", "Product": "Paper"})
    sheets = with_harvests(US, pulp, ticket(90, "tCO2e", {"Product": "Softwood Lumber"}))
    assert "wood-two-bases" not in levels(result_of(sheets))


def test_a_higher_specific_gravity_for_the_same_species():
    harvests = ticket(900, "m3", BASELINE_CUT), ticket(100, "m3", {"Specific gravity": 0.44, "Product": "Paper"})
    harvests[0]["Product"] = "Paper"
    result = result_of(with_harvests(CANADA, *harvests, settings={"Leakage": 0}))
    assert stake(result) == approx(100 * (0.44 - 0.34) * 0.5 * 3.664 * 0.75 * 0.151)


def test_a_typed_baseline_is_compared_with_the_projects_general_factors():
    own = ticket(1_000, "tCO2e", {"Product": "Softwood Lumber", "Mill efficiency": 0.9})
    sheets = with_harvests(US, own, settings={"Leakage": 0, "Mill efficiency": 0.6})
    sheets["Baseline"][2][2] = 100
    assert stake(result_of(sheets)) == approx(1_000 * (0.9 * 0.639 - 0.6 * 0.521))


def test_a_scheduled_baseline_is_compared_with_the_harvests():
    project = ifmxl.load(ROOT / "tests" / "format-1" / "ACR-US-1.3.xlsx")
    assert "wood-two-bases" not in levels(ifmxl.calculate(project))
    table = project["Harvests"]
    own = replace(table, frame=table.frame.assign(mill_efficiency=0.95))
    assert stake(ifmxl.calculate(project.with_table(own))) > 1_000
