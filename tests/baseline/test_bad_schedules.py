"""Each mistake is refused with its cell."""

import pytest
from support import result_of
from support.schedules import HEADER, constraints, two_stands

import ifmxl

PRICES, SCHEDULE = ["Product", "Unit", "Price"], ["Scenario", "Stratum", "Prescription", "Area"]


def runs_with(row, **cells):
    rows = two_stands()["Prescriptions"]
    for name, value in cells.items():
        rows[row - 1][HEADER.index(name.replace("_", " "))] = value
    return {"Prescriptions": rows}


def constraint(kind, **cells):
    return {"Constraints": constraints({"Constraint": kind} | {k.replace("_", " "): v for k, v in cells.items()})}


@pytest.mark.parametrize(
    ("sheets", "place", "words"),
    [
        (runs_with(3, Stratum="Olde"), "Prescriptions!A3", "Did you mean 'Old'"),
        (runs_with(13, Live=0), "Prescriptions!D13", "before any cut"),
        (runs_with(13, Delivered=None), "Prescriptions!H13", "Delivered is blank"),
        (runs_with(13, Delivered=500), "Prescriptions!H13", "more than Harvested"),
        (runs_with(13, Harvested=None), "Prescriptions!G13", "Harvested is blank"),
        (runs_with(13, Sawlogs=None, Pulpwood=None, Board_feet=None), "Prescriptions!H13", "no volume"),
        (runs_with(4, Dead=None), "Prescriptions!F4", "blank here but not elsewhere"),
        (runs_with(2, Year=5), "Prescriptions!C2", "does not begin in year 0"),
        (runs_with(13, Board_feet=None), "Prices!B2", "Prescriptions!L13"),
        ({"Strata": [["Stratum", "Area"], ["Old", 1], ["Young", 1], ["Bog", 1]]}, "Strata!A4", "no rows"),
        ({"Prices": [PRICES]}, "Prices", "no schedule can be chosen"),
        ({"Prices": [PRICES, ["Sawlogs", "MBF", 1]]}, "Prices", "Pulpwood has no price in Old, Young"),
        ({"Prices": [PRICES, ["Sawlogs", "MBF", 1], ["Pulpwood", "MBF", 1]]}, "Prices!B3", "not measured in MBF"),
        ({"Prices": [PRICES, ["All wood", "m3", 1], ["Pulpwood", "m3", 1]]}, "Prices!A3", "sold twice"),
        ({"settings": {"Ownership": None}}, "Project!B6", "'Ownership' has no value"),
        ({"settings": {"Ownership": None}, "Owners": [["Ownership", "Area"], ["NGO", 90]]}, "Owners!B2", "cover 150"),
        ({"settings": {"Scale to inventory": "by stratum"}}, "Project!B8", "No inventory"),
        ({"settings": {"Mill efficiency": None, "Region": "Maine"}}, "Project", "Hardwood share"),
        (constraint("even flow", Share=0.1, Area=5), "Constraints!C2", "does not use Area"),
        (constraint("even flow", Share=0.1, To_year=5), "Constraints!A2", "2 or more 10-year"),
        (constraint("mill capacity", Amount=5), "Constraints!A2", "needs Unit"),
        (constraint("most area cut", Area=5, Share=0.1), "Constraints!C2", "both given"),
        (constraint("no harvest", Area=5), "Constraints!A2", "no stratum"),
        (constraint("no harvest", Stratum="Young", Area=51), "Constraints!C2", "More is set aside"),
        (constraint("restricted", Prescriptions="grow; latter"), "Constraints!B2", "Did you mean 'later'"),
        (constraint("stock floor", Amount=5, From_year=120), "Constraints!C2", "not a span"),
        ({"Schedule": [SCHEDULE, ["project", "Old", "grow", None]]}, "Schedule!B2", "no prescription for Young"),
        ({"Schedule": [SCHEDULE, ["project", None, "gro", None]]}, "Schedule!C2", "Did you mean 'grow'"),
        (
            {"Schedule": [SCHEDULE, ["project", None, "grow", None], ["project", "Old", "now", 60]]},
            "Schedule!D3",
            "come to 60.00 acres, not 100.00",
        ),
    ],
)
def test_it_is_refused_at_its_cell(sheets, place, words):
    with pytest.raises(ifmxl.InputError) as error:
        result_of(two_stands(**sheets))
    assert any(problem.place == place and words in str(problem) for problem in error.value.problems), error.value
