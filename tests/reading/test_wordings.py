"""Other words for a name, and what consultants add around a table."""

from datetime import date

import pytest
from support import project_of
from support.saved_files import START, assert_is_sample, refusals, sample, settings, told

from ifmxl.files.grid import CellError, Grid
from ifmxl.project.sheets import BASELINE, MONITORING
from ifmxl.reading.reader import read_table

HEADERS = {
    "English": {
        "Baseline": ["Yr", "Baseline live (MTCO2e)", "Snags", "HWP (100 yr)"],
        "Monitoring": ["As of", "Live biomass, tCO2e", "Standing dead", "Live 90% CI", "Uncertainty (dead wood)"],
        "Strata": ["Stratum", "Acreage"],
        "Trees": ["Sample plot", "Tree species", "Diameter at breast height (in.)", "Rot %"],
    },
    "French": {
        "Baseline": ["Année du projet", "Arbres vivants (t éq. CO2)", "Bois mort", "Produits du bois"],
        "Monitoring": ["Date de mesure", "Vivant", "Mort", "Incertitude vivant", "Incertitude bois mort"],
        "Strata": ["Strate", "Superficie"],
        "Trees": ["Parcelle", "Espèce", "DHP", "Carie"],
    },
}


def with_column(sheet, header, *cells, sheets=None):
    sheets = sheets or sample()
    return sheets | {sheet: [[*row, cell] for row, cell in zip(sheets[sheet], (header, *cells), strict=True)]}


@pytest.mark.parametrize("language", HEADERS)
def test_other_words_are_read_with_a_note(language):
    sheets = sample()
    for name, header in HEADERS[language].items():
        sheets[name][0] = header
    sheets["Project"][3][0], sheets["Project"][4][0] = "Date de début", "Buffer pool contribution"
    project = project_of(sheets)
    assert_is_sample(project)
    assert set(told(project)) == {("input-synonym", "note")}


def test_a_synonym_keeps_its_unit():
    project = project_of(sample(Strata=[["Stratum", "Total hectares"], ["A", 5]], Trees=[["Plot", "DHP (cm)"], [1, 9]]))
    assert (project["Strata"].units["area"], project["Trees"].units["dbh"]) == ("ha", "cm")


@pytest.mark.parametrize(
    "header", ["Live biomass", "Standing live (tC)", "Living trees (MtCO2e)", "Above-ground live trees"]
)
def test_a_synonym_that_may_be_another_quantity_is_refused(header):
    sheets = sample(Trees=None)
    sheets["Baseline"][0][1] = header
    assert "Baseline!B1" in refusals(sheets)


def test_biomass_burned_needs_its_unit():
    assert "Slash burned" in refusals(with_column("Baseline", "Biomass burned", 0, 5, 5))["Baseline!E1"]


def test_a_name_wins_over_a_synonym():
    sheets = with_column("Monitoring", "Report date", date(2023, 1, 1), date(2024, 1, 1))
    project = project_of(sheets | {"Project": settings(["Buffer pool", 12000])})
    assert_is_sample(project)
    assert project.notes == ()


def test_a_part_is_not_read_as_the_whole():
    sheets = with_column("Baseline", "Lying dead", 1, 2, 3)
    sheets["Baseline"][0][2] = "Standing dead"
    assert "a part of Dead" in refusals(sheets)["Baseline!C1"]


def test_status_under_other_words_but_not_any_condition():
    assert project_of(with_column("Trees", "Live/Dead", "L", "D"))["Trees"].values("status").tolist() == [
        "live",
        "dead",
    ]
    assert "status" not in project_of(with_column("Trees", "Condition", "good", "fair"))["Trees"].columns


def test_species_by_code_and_by_name():
    sheets = with_column("Trees", "Species code", 97, 202)
    sheets["Trees"][0][1] = "Species name"
    assert_is_sample(project_of(sheets))


def test_unread_figures_and_unreadable_names_are_named():
    (note,) = project_of(with_column("Baseline", "Fire", 0, 5, 5)).notes
    assert "'Fire'" in note.message
    (note,) = project_of(sample(Project=settings([CellError("#REF!"), 0.3]))).notes
    assert note.level == "warning" and "Project!A7" in note.message


def test_the_users_own_sheets_with_everyday_names():
    own = {"Costs": [["Task", "Due"], ["Cruise", 5]], "Prices": [["Year", "Carbon price"], [2024, 15]]}
    assert told(project_of(sample(**own))) == [("input-names", "warning")] * 2
    assert "Harvests!A1" in refusals(sample(Harvests=own["Costs"]))


@pytest.mark.parametrize("sheet", ["Baseline", "Monitoring", "Strata", "Trees"])
def test_a_repeated_header_and_a_block_of_notes(sheet):
    header, first, *rest = sample()[sheet]
    notes = [[], ["Notes"], ["* preliminary"], ["Source:", "cruise 2021"], ["Prepared by", "A. B."]]
    assert_is_sample(project_of(sample(**{sheet: [header, first, header, *rest, *notes]})))


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("Baseline", ["20-year total", None, None, 17472]),
        ("Strata", ["Project total", 4250.5]),
        ("Strata", ["Total (acres)", 4250.5]),
        ("Trees", ["Average", None, 10.4]),
    ],
)
def test_totals_under_other_labels(sheet, row):
    assert_is_sample(project_of(sample(**{sheet: [*sample()[sheet], row]})))


def test_a_marked_row_of_figures_is_no_note():
    assert "Baseline!A6" in refusals(sample(Baseline=[*sample()["Baseline"], [], ["*30", 300000]]))
    assert len(project_of(sample(Strata=[*sample()["Strata"], [], ["Lot B:", 40]]))["Strata"]) == 3


def test_dashes_named_years_and_pasted_text():
    sheets = with_column("Trees", "Decay class", "-", 2)
    sheets["Trees"][2][3], sheets["Baseline"][2][:2] = " - ", ["Year 10", "'428359"]
    sheets["Project"][1][1] = "Forêt\u00a0Côté"
    project = project_of(sheets)
    assert_is_sample(project)
    assert project["Trees"].frame["decay_class"].fillna(-1).tolist() == [-1, 2]


def test_a_row_of_units_that_no_column_takes():
    table = read_table(BASELINE, "B", Grid([["Year", "Live"], ["yr", "-"], [0, 5]]), "US", [])
    assert table.values("live").tolist() == [5]


def test_one_table_hands_over_its_warnings():
    notes = []
    read_table(MONITORING, "M", Grid([["Date", "Live uncertainty"], [START, 1.5]]), "US", [], notes=notes)
    assert [note.level for note in notes] == ["warning"]
