"""From FVS treatments and the site to keywords. No FVS is needed."""

import numpy as np
import pytest
from support.fvs import PLANTED, forest, rows_of

from ifmxl import InputError
from ifmxl.growth.sites import plot_sites
from ifmxl.growth.treatments import read_prescriptions

CLEARCUT = {"Prescription": "CC", "Treatment": "clearcut", "First year": 10, **PLANTED}
THIN = {"Prescription": "T", "Treatment": "thin", "First year": 5, "Residual basal area": 170}


def prescriptions(*treatments, **more):
    return {each.name: each for each in read_prescriptions(forest(*treatments, **more))[0]}


def words(prescription):
    return [" ".join(line.split()) for line in prescription.lines]


def test_a_rotation_with_its_delays_and_a_run_with_no_cut():
    found = prescriptions(CLEARCUT | {"Every": 45, "Delays": "2; 5"}, THIN | {"Prescription": "cc", "First year": 2054})
    assert list(found) == ["GROW", "CC", "CC+2", "CC+5"]
    assert found["CC"].planted_years == (10, 55)  # FVS would not make a cut in year 100
    assert words(found["CC+2"]) == [
        *("THINDBH 2036 0 999 1 ALL 0 0", "ESTAB 2036", "PLANT 2037 DF 400 90", "END"),
        *("THINDBH 2081 0 999 1 ALL 0 0", "ESTAB 2081", "PLANT 2082 DF 400 90", "END"),
        "THINBBA 2056 170 1 0 999",
    ]
    assert set(found["CC+2"].years) == {*range(0, 101, 5), 12, 32, 57}


def test_metric_figures_reach_fvs_in_its_own_units():
    selection = {"Treatment": "selection", "Smallest DBH": 25.4, "Residual basal area": 22.95684}
    natural = {"Regeneration": "natural", "Seedling species": "DF; western hemlock", "Seedlings": 247.10538}
    found = prescriptions(THIN | selection | natural, settings={"Units": "Metric"})["T"]
    assert words(found) == [
        *("THINDBH 2029 10 999 1 ALL 0 100", "ESTAB 2029", "NATURAL 2030 DF 50 100", "NATURAL 2030 WH 50 100", "END")
    ]
    assert found.planted_years == ()


def test_own_keywords_follow_the_rows_years():
    own = {"Prescription": "K", "Treatment": "keywords only", "First year": 3, "Every": 50, "Delays": "1"}
    found = prescriptions(own | {"Keywords": "THINSDI {year} 200"})
    assert words(found["K+1"]) == ["THINSDI 2028 200", "THINSDI 2078 200"]


@pytest.mark.parametrize(
    ("row", "found"),
    [
        ({"Prescription": "C", "Treatment": "clearcut", "First year": 0}, "Regeneration is blank"),
        (THIN | {"Residual basal area": None}, "no residual"),
        (THIN | {"Residual trees": 100}, "two residuals"),
        (THIN | {"Smallest DBH": 12}, "no use for Smallest DBH"),
        (THIN | {"Seedlings": 100}, "Regeneration is not"),
        (THIN | {"First year": 2020}, "outside the years"),
        (THIN | {"First year": 100}, "outside the years"),
        (THIN | {"Last year": 2}, "before First year"),
        (THIN | {"Every": 2}, "too many for FVS"),
        (THIN | {"Delays": "soon"}, "whole years"),
        (THIN | {"Stratum": "B"}, "not on the Strata sheet"),
        (THIN | {"Prescription": "grow"}, "gives this name"),
        (THIN | {"Keywords": "OPEN 2"}, "not among the FVS keywords"),
        (CLEARCUT | {"Seedling species": "sugar maple"}, "variant PN has no sugar maple"),
    ],
)
def test_a_row_that_fvs_would_misread_is_refused_at_its_cell(row, found):
    with pytest.raises(InputError, match=rf"FVS treatments![A-Z]2: .*{found}"):
        prescriptions(row)


@pytest.mark.parametrize(
    ("row", "check"),
    [
        ({"Prescription": "C", "Treatment": "clearcut", "First year": 0, "Regeneration": "none"}, "fvs-no-seedlings"),
        (THIN | {"Keywords": "baimult 0 ALL 0.5"}, "fvs-uneven-growth"),
    ],
)
def test_what_lowers_the_baseline_is_warned_of(row, check):
    assert {each.id: each.level for each in read_prescriptions(forest(row))[1]}[check] == "warning"


def test_the_nearest_statement_of_the_site_wins():
    project = forest(
        settings={"FVS location": 612, "Site index": 90, "Site species": "Douglas-fir"},
        Strata=[["Stratum", "Area"], ["A", 1], ["B", 1]],
        Plots=rows_of(
            *({"Plot": n, "Stratum": s, "Plot area": 0.1} for n, s in ((1, "A"), (2, "B"), (3, "B"))),
            {"Plot": 4, "Stratum": "B", "Plot area": 0.1, "Site index": 105},
        ),
        FVS_sites=rows_of({"Slope": 20}, {"Stratum": "b", "Site index": 110}, {"Plot": "03", "FVS location": 609}),
    )
    sites = plot_sites(project, np.arange(4))
    assert sites["Site_Index"].tolist() == pytest.approx([90, 110, 110, 105])
    assert sites["Location"].tolist() == [612, 612, 609, 612]
    assert set(sites["Slope"]) == {20} and set(sites["Site_Species"]) == {"DF"}


@pytest.mark.parametrize(
    ("site", "found"),
    [
        ({"Site index": 120}, "no FVS location for any plot"),
        ({"FVS location": 612}, "no Site index for any plot"),
        ({"FVS location": 612, "Site index": 3}, "not a site class"),
        ({"FVS location": 612, "Site index": 120, "Plot": 9}, "not in Plots"),
        ({"FVS location": 612, "Site index": 120, "Site species": "sugar maple"}, "has no sugar maple"),
    ],
)
def test_fvs_is_never_left_to_its_default_site(site, found):
    with pytest.raises(InputError, match=found):
        plot_sites(forest(FVS_sites=rows_of(site)), np.arange(1))


def test_a_saved_workbook_keeps_its_own_sheet_of_treatments():
    assert not forest(Treatments=[["Stand", "Year", "What"], ["A", 2020, "planted"]]).has("FVS treatments")
