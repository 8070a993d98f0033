"""Each rule on both sides of its threshold."""

import shutil

import pytest
from pytest import approx
from scipy import stats
from support import ROOT, levels
from support.cruises import cruise, found_checks, level, ready_made, refusal, rows, tree

import ifmxl
from ifmxl.inventory.sampling import t_test

NIPF = "ACR-NIPF-1.0"


def plots(count, stratum="A", **more):
    return [{"Plot": f"{stratum}{n}", "Stratum": stratum, "Live": 100 + 7 * (n % 5), **more} for n in range(count)]


@pytest.mark.parametrize(
    ("methodology", "years", "section"),
    [("ACR-US-1.3", 10, "3.1.1"), ("ACR-CA-1.0", 10, "3.3.1.1"), (NIPF, 10, "5.1"), ("ARB-2011", 12, "A.3")],
)
def test_plot_age(methodology, years, section):
    assert level(ready_made(plots(2, Measured=f"{2024 - years}-01-01"), methodology), "plot-age") is None
    for column in ("Measured", "Date"):
        check = found_checks(ready_made(plots(2, **{column: f"{2023 - years}-12-31"}), methodology))["plot-age"]
        assert check.level == "block" and section in check.section


def test_plots_age_as_monitoring_goes_on():
    def at(day, *typed, later=()):
        monitoring = [["Date", "Live", "Live uncertainty"], ["2024-01-01"], [day, *typed]]
        return level(
            ready_made([*plots(2), *later], Monitoring=[[*row, None, None][:3] for row in monitoring]), "plot-age"
        )

    assert at("2034-01-01", 500) is None
    assert at("2034-01-02", 500) == "block"
    assert at("2034-01-02", 500, 0.05) == "warning"
    assert at("2034-01-02", 500, later=plots(2, Date="2030-06-01")) is None


def test_vm0003_sets_no_plot_age():
    assert level(ready_made(plots(2, Measured="2000-01-01"), "VM0003-1.0"), "plot-age") is None


STRATA = [["Stratum", "Area"], ["A", 10], ["B", 10]]


def test_one_plot_stratum():
    assert level(ready_made(plots(3) + plots(1, "B"), Strata=STRATA), "one-plot-stratum") == "block"
    assert level(ready_made(plots(3) + plots(2, "B"), Strata=STRATA), "one-plot-stratum") is None


@pytest.mark.parametrize(
    ("a", "b", "kind", "broken"),
    [
        (26, 4, "regional", set()),
        (25, 4, "regional", {"regional-plots"}),
        (27, 3, "regional", {"regional-stratum-plots"}),
        (3, 3, "project-level", set()),
    ],
)
def test_nipf_regional_inventory(a, b, kind, broken):
    found = found_checks(ready_made(plots(a) + plots(b, "B"), NIPF, {"Inventory type": kind}, Strata=STRATA))
    assert {name for name, check in found.items() if (check.level, check.section) == ("block", "Section 3")} == broken


def test_vm0003_dead_wood_under_half():
    for dead, expected in ((99.9, None), (100, "block")):
        assert level(ready_made(plots(2, Live=100, Dead=dead), "VM0003-1.0"), "inventory-dead-share") == expected


@pytest.mark.parametrize(("methodology", "units", "largest"), [("ARB-2011", "US", 5), ("VM0003-1.0", "Metric", 20)])
def test_the_largest_minimum_dbh(methodology, units, largest):
    for least, expected in ((largest, None), (largest + 0.1, "block")):
        assert level(cruise([tree()], methodology, {"Units": units, "Minimum DBH": least}), "minimum-dbh") == expected


def test_arb_requires_snags():
    assert level(cruise([tree()], "ARB-2011"), "no-snags") == "warning"
    snags = cruise([tree(status="dead", decay_class=1, height=None)], "ARB-2011")
    assert (level(snags, "no-snags"), level(snags, "snag-height")) == (None, "warning")


@pytest.mark.parametrize(
    ("check", "quiet", "loud"),
    [
        ("no-cull", cruise([tree()]), cruise([tree(cull=None)])),
        ("bole-height", cruise([tree(bole_height=25)]), cruise([tree(bole_height=26)])),
        ("biomass-unused", cruise([tree()]), cruise([tree(biomass=400)])),
        ("biomass-method-unnamed", cruise([tree(volume=0.6)], settings={"Biomass method": None}), cruise([tree()])),
        ("region-assumed", *(cruise([tree()], settings={"Biomass method": None, "Region": r}) for r in ("WOR", "OR"))),
        ("stock-units", ready_made(plots(2, Live=5000)), ready_made(plots(2, Live=5001))),
        ("no-down-wood", cruise([tree()]), cruise([tree()], settings={"Dead pools": "lying"})),
        (
            "dead-pool-empty",
            *(
                cruise(
                    [tree(date="2024-01-01", decay_class=1), tree(date="2029-01-01", decay_class=later)],
                    Plots=[["Plot", "Date", "Plot area"], [1, "2024-01-01", 1], [1, "2029-01-01", 1]],
                )
                for later in (1, None)
            ),
        ),
    ],
)
def test_warnings(check, quiet, loud):
    assert (level(quiet, check), level(loud, check)) == (None, "warning")


def test_stocks_that_no_forest_holds_block():
    assert [level(ready_made(plots(2, Live=live)), "stock-units") for live in (15_000, 15_001)] == ["warning", "block"]


def test_t_tests_equal_scipys():
    ours, theirs = [101, 93, 120, 88, 140], [99, 97, 111, 80, 133]
    for test, expected in (
        (t_test(ours, theirs, paired=True), stats.ttest_rel(theirs, ours)),
        (t_test(ours, theirs[:3], paired=False), stats.ttest_ind(theirs[:3], ours)),
    ):
        assert (test.t, test.p_value) == approx((expected.statistic, expected.pvalue))
    assert t_test(ours, ours, paired=True).agrees
    assert not t_test(ours, [value - 1 for value in ours], paired=True).agrees


def resampled(verifier, a=20, b=20, **settings):
    return ready_made(plots(a) + plots(b, "B"), NIPF, settings, Strata=STRATA, Resample=rows(verifier))


def test_resample_size_and_strata():
    both, one = ([{"Plot": "A0", "Live": 101}, {"Plot": other, "Live": 99}] for other in ("B0", "A5"))
    assert [level(resampled(both, a), "resample-size") for a in (20, 21)] == [None, "block"]
    assert [level(resampled(these), "resample-strata") for these in (both, one)] == [None, "block"]
    assert level(ready_made(plots(2), NIPF), "resample-due") == "note"


@pytest.mark.parametrize(("gap", "expected"), [(6.31, "note"), (6.32, "block")])
def test_resample_agreement_turns_at_the_tabled_t(gap, expected):
    """With one degree of freedom the two-tailed 90% value is 6.314."""
    verifier = [{"Plot": "A0", "Live": 100 + gap + 1}, {"Plot": "B0", "Live": 100 + gap - 1}]
    check = found_checks(resampled(verifier))["resample-agreement"]
    assert (check.level, check.section) == (expected, "Section 6.3.3.2") and "(paired" in check.message


def test_new_plots_make_the_test_unpaired():
    verifier = [{"Plot": "V1", "Stratum": "A", "Live": 110}, {"Plot": "V2", "Stratum": "B", "Live": 120}]
    assert "unpaired" in found_checks(resampled(verifier))["resample-agreement"].message
    assert "Resample!A2" in refusal(resampled(verifier, **{"Resample test": "paired"}))
    assert "at least two" in refusal(resampled(verifier[:1]))


@pytest.mark.parametrize(("acres", "level"), [(1000, None), (1000.9, "warning"), (1001.1, "block")])
def test_new_strata_that_are_larger_only_by_rounding_do_not_block(tmp_path, acres, level):
    folder = shutil.copytree(ROOT / "tests" / "faults" / "credits" / "restratified-area", tmp_path / "project")
    (folder / "Restratification.csv").write_text(f"Date,Stratum,Area (acres)\n2020-06-01,A,{acres}\n")
    assert levels(ifmxl.calculate(ifmxl.load(folder))).get("area-grows") == level
