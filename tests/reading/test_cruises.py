"""A forester's cruise as it is. Expected stocks come from the fault inputs, or from the same cruise in the template."""

import json

import pytest
from support import ROOT, project_of, run
from support.cruises import refusal, write_folder

import ifmxl
from ifmxl.inventory.survey import survey
from ifmxl.project.fingerprint import fingerprint

FAULTS = ROOT / "tests" / "faults" / "cruises"
SETTINGS = {"Methodology": "ACR-US-1.3", "Start date": "2022-06-01", "Units": "US", "Biomass method": "Jenkins"}
FIXED = [["Plot", "Plot area"], [1, 0.1], [2, 0.1]]
TALLY = [[1, "red maple", 10, 4], [1, "red maple", 14, 3], [2, "red maple", 12, 5], [2, "red maple", 16, 2]]
PER_ACRE = [[1, "red maple", 4, 100], [1, "red maple", 14, 30], [2, "red maple", 3, 200], [2, "red maple", 16, 20]]
FIRS = [[1, 202, 18], [1, 202, 22], [2, 202, 20], [2, 202, 15], [2, 202, 11]]  # the second and fourth are dead
MAPLES = [
    [stand, plot, "sugar maple", dbh]
    for stand, plot, dbh in zip(
        ["North"] * 3 + ["South"] * 4, (1, 1, 2, 1, 1, 2, 2), (15, 12, 18, 10, 21, 14, 17), strict=True
    )
]
FLAT = [["Stand", "Plot", "Species", "DBH"], *MAPLES]
HALVES = [["Stand", "Acres"], ["North", 50], ["South", 50]]
BY_TALLY, BY_EXPANSION, LIVE_FIRS, OF_MAPLES = 82.59, 50.90, 35.27, 58.61


def sheets(trees, settings=None, **more):
    given = {"Strata": [["Stratum", "Area"], ["All", 100]], "Plots": FIXED, "Trees": trees}
    given |= {name.replace("_", " "): rows for name, rows in more.items()}
    return {"Project": SETTINGS | (settings or {}), **{name: rows for name, rows in given.items() if rows}}


def flat(trees=FLAT, settings=None, **more):
    return sheets(trees, {"BAF": 20} if settings is None else settings, **{"Plots": None, "Strata": HALVES, **more})


def with_column(rows, header, cells):
    return [[*row, cell] for row, cell in zip(rows, [header, *cells], strict=True)]


def firs(header, cells, **more):
    return sheets(with_column([["Plot", "Species", "DBH"], *FIRS], header, cells), **more)


def mapped(*rows):
    return [["Header", "Code", "Means"], *rows]


def stock(source):
    """Live tCO2e an acre, on 100 acres."""
    project = project_of(source) if isinstance(source, dict) else source
    return pytest.approx(survey(project).inventories[0].total("live") / 100, abs=0.006)


def said(source, check_id, level=None):
    notes = project_of(source).notes
    return " ".join(note.message for note in notes if note.id == check_id and level in (None, note.level))


@pytest.mark.parametrize(
    ("folder", "right"),
    [
        ("tally-column-ignored", BY_TALLY),
        ("per-acre-column-ignored", BY_EXPANSION),
        ("dead-trees-counted-live", LIVE_FIRS),
        ("one-flat-sheet", OF_MAPLES),
        ("na-and-no-tree-rows", 21.09),
        ("own-column-blocks-as-near-miss", 17.75),
        ("zero-height-false-warning", 17.75),
    ],
)
def test_a_fault_input_gives_its_right_stock(folder, right):
    assert stock(ifmxl.load(FAULTS / folder)) == right


def test_a_height_of_0_is_no_sign_of_wrong_units():
    assert "units" not in run("inventory", FAULTS / "zero-height-false-warning").output


def test_restarting_plots_that_plots_cannot_tell_apart_are_refused_by_stand():
    with pytest.raises(ifmxl.InputError, match=r"plot 1 in more than one stand \(North, South\)"):
        ifmxl.load(FAULTS / "plot-numbers-restart-in-each-stand")


@pytest.mark.parametrize("header", ["Live biomass", "Live tree biomass (per acre)", "Dead biomass"])
def test_biomass_is_not_read_as_co2(header):
    with pytest.raises(ifmxl.InputError, match="Plots!B1"):
        ifmxl.load(FAULTS / "live-biomass-read-as-co2")
    assert "Plots!B1" in refusal(sheets(None, Plots=[["Plot", header], [1, 52], [2, 68]]))


@pytest.mark.parametrize(
    "header", ["Number of trees", "No. trees", "# trees", "Frequency", "NTREES", "nb_tiges", "Stems"]
)
def test_counts(header):
    assert stock(sheets([["PLT", "SPP", "DBH", header], *TALLY])) == BY_TALLY


@pytest.mark.parametrize(
    ("header", "factor"),
    [("TPA_UNADJ", 1), ("EXPF", 1), ("exp_factor", 1), ("Stems/acre", 1), ("TPH", 2.471054), ("TIGE_HA", 2.471054)],
)
def test_expansions(header, factor):
    rows = [[*row[:3], row[3] * factor] for row in PER_ACRE]
    assert stock(sheets([["Plot", "Species", "DBH", header], *rows])) == BY_EXPANSION


@pytest.mark.parametrize("is_for_the_row", [True, False])
def test_trees_an_acre_beside_a_tally_are_not_counted_twice(is_for_the_row):
    per_acre = [10 * row[3] if is_for_the_row else 10 for row in TALLY]
    source = sheets(with_column([["Plot", "Species", "DBH", "Tally"], *TALLY], "TPA", per_acre))
    assert stock(source) == BY_TALLY
    assert said(source, "input-counts", "warning")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("History", [2, 9, 3, 7, None]),
        ("Alive", ["Y", "N", "Y", "N", "Y"]),
        ("Dead", [0, 1, 0, 1, 0]),
        ("Snag", [None, "x", None, "x", None]),
        ("Tree_class", ["AGS", "Snag", "UGS", "snag", "Cull"]),
        ("Remarks", [None, "dead", "forked", "Dead", None]),
    ],
)
def test_dead_trees(header, cells):
    assert stock(firs(header, cells)) == LIVE_FIRS


def test_a_column_that_may_be_a_status_is_warned_of_until_it_is_explained():
    codes = [1, 4, 1, 4, 1]
    assert "Trees!D1: 'Tree_class' was not read" in said(firs("Tree_class", codes), "column-in-doubt", "warning")
    explained = firs("Tree_class", codes, Column_map=mapped(["tree class", None, "Status"], ["Tree_class", 4, "dead"]))
    assert stock(explained) == LIVE_FIRS
    own = firs("Tree_class", codes, Column_map=mapped(["Tree_class", None, "own"]))
    assert not said(own, "column-in-doubt") and "'Tree_class'" in said(own, "input-own-columns")


def test_a_column_that_may_be_a_count_says_what_is_at_stake():
    source = sheets([["Plot", "Species", "DBH", "N"], *TALLY])
    times = (4 * 10**2 + 3 * 14**2 + 5 * 12**2 + 2 * 16**2) / (10**2 + 14**2 + 12**2 + 16**2)
    assert f"{times:.2f} times" in said(source, "column-in-doubt", "warning")
    (doubt,) = (note for note in project_of(source).notes if note.id == "column-in-doubt")
    assert stock(doubt.other_project()) == BY_TALLY


def test_every_filled_column_is_read_or_named():
    trees = [["Plot", "Species", "DBH", "Azimuth", "Unused", None], *([*row, None, "x"] for row in TALLY)]
    source = sheets(
        trees, Plots=with_column(FIXED, "Crew", "AB"), Strata=[["Stratum", "Area", "Type"], ["All", 100, "H"]]
    )
    named = said(source, "input-not-read")
    assert all(words in named for words in ("'Azimuth', column F.", "'Crew'", "'Type'")) and "Unused" not in named
    assert not said(source, "column-in-doubt")


def test_a_near_miss_stops_the_project_only_if_the_column_is_used():
    assert stock(firs("Heigth", [60] * 5)) == stock(firs("Notes", "abcde")).expected
    assert "close to the column 'Height'" in refusal(firs("Heigth", [60] * 5, settings={"Biomass method": "Canada"}))
    assert "close to the column 'Count'" in refusal(firs("Cuont", [2] * 5))


def test_marks_of_no_value_stay_errors_outside_field_sheets():
    assert "Baseline!B2: 'NA' is not a number" in refusal(flat(Baseline=[["Year", "Live"], [0, "NA"], [20, 5]]))


@pytest.mark.parametrize(
    "source",
    [
        flat(),
        flat([*FLAT, ["Total", 10, None, 107]]),
        flat([["STD", "PLT", "SPP", "DBHin"], *MAPLES]),
        flat([["Compartment", "Point", "Species", "DBH"], *MAPLES], Strata=[["Stratum", "Area"], ["All", 100]]),
        flat(with_column(FLAT, "Stand acres", [50] * 7), Strata=None),
        flat(
            [
                FLAT[0],
                *(
                    [a if n in (0, 3) else None, b if n in (0, 2, 3, 5) else None, c, d]
                    for n, (a, b, c, d) in enumerate(MAPLES)
                ),
            ]
        ),
        flat(
            settings={},
            Plots=[["Stratum", "Plot", "BAF"], *([s, p, 20] for s in ("North", "South") for p in (1, "02"))],
        ),
        flat(
            [["A", "B", "C", "D"], *MAPLES],
            Column_map=mapped(*([h, None, m] for h, m in zip("ABCD", FLAT[0], strict=True))),
        ),
    ],
    ids=[
        "flat",
        "with a total",
        "abbreviated",
        "one stratum",
        "areas on the rows",
        "written once",
        "plots listed",
        "mapped",
    ],
)
def test_plots_that_start_again_in_each_stand(source):
    assert stock(source) == OF_MAPLES


def test_an_unknown_column_that_tells_plots_apart_is_warned_of():
    source = flat([["Rodeo", *FLAT[0][1:]], *MAPLES], Strata=[["Stratum", "Area"], ["All", 100]])
    assert "4 plots or visits, not 2" in said(source, "column-in-doubt", "warning")


@pytest.mark.parametrize("mark", [[None, None], ["NO TREES", 0], ["NA", "NA"]])
def test_an_empty_plot_lowers_the_stock(mark):
    source = flat([*FLAT, ["North", 3, *mark], ["South", 3, *mark]])
    assert stock(source) == OF_MAPLES * 4 / 6
    assert "2 of them are marked as empty" in said(source, "plots-from-trees", "warning")
    assert "none is empty" in said(flat(), "plots-from-trees", "warning")


def test_years_tell_visits_apart():
    years = with_column([*FLAT, *MAPLES], "Year", [2022] * 7 + [2027] * 7)
    first, second = survey(project_of(flat(years))).inventories
    assert (first.date.year, second.date.year) == (2022, 2027)
    assert first.total("live") == second.total("live") == pytest.approx(100 * OF_MAPLES, abs=0.6)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Plot size", "1/10"), ("Plot radius", 37.2365), ("Area (m2)", 404.6856), ("PLOT_AREA_FT2", 4356)],
)
def test_plot_sizes_on_the_rows(header, cell):
    trees = with_column([["Plot", "Species", "DBH", "Count"], *TALLY], header, [cell] * 4)
    assert stock(sheets(trees, Plots=None)) == BY_TALLY


def test_a_plot_size_as_a_setting_serves_only_plots_that_give_none():
    trees = [["Plot", "Species", "DBH", "Count"], *TALLY]
    assert stock(sheets(trees, {"Plot area": 0.1}, Plots=[["Plot"], [1], [2]])) == BY_TALLY
    assert stock(sheets(trees, {"BAF": 40})) == BY_TALLY
    assert "both a Plot area and a BAF" in refusal(sheets(trees, {"Plot area": 0.1, "BAF": 10}, Plots=None))


def test_a_nested_plot_may_give_each_tree_its_size():
    rows = [[*row[:3], 1 / row[3]] for row in PER_ACRE]
    assert stock(sheets([["Plot", "Species", "DBH", "Plot area"], *rows], Plots=None)) == BY_EXPANSION


def test_a_size_that_differs_from_plots_is_refused():
    assert "Trees!D2: Plot area differs" in refusal(firs("Plot area", [0.2] * 5))


def test_tallies_by_diameter_class():
    across = [["Plot", "Species", 10, 12, 14, 16], [1, "red maple", 4, None, 3, 0], [2, "red maple", "-", 5, None, 2]]
    assert stock(sheets(across)) == BY_TALLY
    ranges = [[plot, species, f"{dbh - 1}-{dbh + 1}", count] for plot, species, dbh, count in TALLY]
    assert stock(sheets([["Plot", "Species", "DBH class", "Tally"], *ranges])) == BY_TALLY


def test_girths_and_one_species():
    trees = [["Plot", "GBH", "Count"], *([plot, dbh * 3.14159265, count] for plot, _, dbh, count in TALLY)]
    assert stock(sheets(trees, {"Only species": "red maple"})) == BY_TALLY


def test_a_bad_row_of_the_column_map_is_refused():
    assert "Column map!C2: 'Cont' is no column" in refusal(firs("N", [2] * 5, Column_map=mapped(["N", None, "Cont"])))


def test_a_problem_that_repeats_is_one_message():
    problems = refusal(sheets([["Plot", "Species", "DBH"], *([1, 202, None] for _ in range(60))]))
    assert problems.count("\n") == 0 and "60 such cells: C2, C3, C4, C5, C6 and 55 more" in problems


def test_the_submission_of_a_flat_cruise_is_a_project_with_the_same_credits(tmp_path):
    """The map turns one decay class into another, which must not happen again in the copy."""
    trees = with_column(
        with_column([*FLAT[:4], ["North", 3, None, None], *FLAT[4:]], "Decay class", [None] * 7 + [1]), "Crew", "A" * 8
    )
    trees[-2][3] = 4  # a tree that a check names by its row, which the copy numbers otherwise
    source = flat(
        with_column(trees, "Acres", [60] * 4 + [40] * 4),
        {"BAF": 20, "Buffer": 0.18, "Minimum DBH": 5},
        Strata=None,
        Column_map=mapped(["Decay class", 1, 2], ["Decay class", 2, 3]),
        Baseline=[["Year", "Live", "Dead"], [0, None, None], [20, 2000, 300]],
        Monitoring=[["Date", "Live", "Dead"], ["2022-06-01", None, None], ["2023-05-31", 4500, 300]],
    )
    (folder := tmp_path / "project").mkdir()
    run("submit", write_folder(source, folder), "-o", tmp_path / "submission.xlsx", "--draft")
    original, copy = ifmxl.load(folder), ifmxl.load(tmp_path / "submission.xlsx")
    assert copy["Trees"].values("decay_class")[-1] == 2
    assert json.loads(run("audit", tmp_path / "submission.xlsx", "--json").stdout)["altered"] == []
    assert fingerprint(copy) == fingerprint(original)
    assert ifmxl.calculate(copy).periods.equals(ifmxl.calculate(original).periods)


def test_visits_under_an_unknown_header_are_not_added_up_in_silence():
    rows = [[plot, 202, 10 + tree + visit, visit] for plot in (1, 2) for visit in (1, 2, 3) for tree in range(5)]
    trees = [["Plot", "Species", "DBH", "Durchgang"], *rows]
    assert "6 plots or visits, not 2" in said(sheets(trees), "column-in-doubt", "warning")
    years = mapped(["Durchgang", None, "Inventory year"], *(["Durchgang", n, 2017 + 5 * n] for n in (1, 2, 3)))
    assert len(survey(project_of(sheets(trees, {"Plot area": 0.1}, Plots=None, Column_map=years))).inventories) == 3


def test_a_prism_factor_is_known_by_its_figures():
    per_acre = [round(20 / (0.005454 * row[2] ** 2), 2) for row in FIRS]
    assert "the trees that a row stands for" in said(firs("Q", per_acre), "column-in-doubt", "warning")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Exposition", [129] * 8 + [40] * 8),
        ("Cl_Drai", [31] * 8 + [30] * 8),
        ("Group", (["fir"] * 4 + ["maple"] * 4) * 2),
    ],
)
def test_a_column_about_the_plot_or_the_species_raises_no_doubt(header, cells):
    rows = [[plot, species, 10 + tree] for plot in (1, 2) for species in (202, 316) for tree in range(4)]
    assert not said(sheets(with_column([["Plot", "Species", "DBH"], *rows], header, cells)), "column-in-doubt")


def test_genus_and_species_in_two_columns():
    rows = [[plot, "Acer", "rubrum", dbh * 2.54, count] for plot, _, dbh, count in TALLY]
    assert stock(sheets([["PlacetteID", "Genre", "Epithète", "Diamètre en cm", "Nombre"], *rows])) == BY_TALLY


def test_plots_is_matched_by_the_header_that_trees_has():
    plots = [["PlotID", "PlotIndex", "Plot area"], [845, 1, 0.1], [518, 2, 0.1]]
    assert stock(sheets([["PlotIndex", "Species", "DBH", "Count"], *TALLY], Plots=plots)) == BY_TALLY


def test_subplots_are_the_plots_if_there_are_no_others():
    rows = [[*row, -10] for row in TALLY]
    assert stock(sheets([["subplot_id", "Species", "DBH", "Count", "BAF"], *rows], Plots=None)) == BY_TALLY


@pytest.mark.parametrize(("order", "month"), [("month first", 6), ("day first", 1)])
def test_the_order_of_dates_is_a_setting(order, month):
    dated = with_column(FLAT, "Date", ["6/1/2021"] * 7)
    assert "'Date order'" in refusal(flat(dated))
    assert project_of(flat(dated, {"BAF": 20, "Date order": order}))["Plots"].frame["date"][0].month == month


@pytest.mark.parametrize(("header", "each"), [("Number of trees", 1), ("TPA", 10)])
def test_a_plots_total_on_each_row_is_not_multiplied_in(header, each):
    source = firs(header, [2 * each] * 2 + [3 * each] * 3)
    assert stock(source) == stock(firs("Notes", "abcde")).expected
    assert "same on every row of a plot" in said(source, "column-in-doubt", "warning")


def test_strata_may_list_stands():
    stands = [["Stand", "Stratum", "Acres"], ["North", "Maple", 30], ["South", "Maple", 50], ["East", "maple", 20]]
    assert stock(flat(Strata=stands)) == OF_MAPLES
    assert "This stand is not in Strata" in refusal(flat(Strata=stands[:2]))
