"""Small cruises, each cut down from a fault met in a real one. The right values were worked out apart from ifmxl."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx
from support import run
from support.cruises import cruise, found_checks, ready_made, rows, total, tree

import ifmxl
from ifmxl.inventory.survey import survey

FAULTS = Path(__file__).with_name("faults")


def inventory(folder):
    """The JSON, with its checks by id, and the exit code."""
    printed = run("inventory", folder, "--json")
    assert printed.exit_code in (0, 1), printed.output
    content = json.loads(printed.stdout)
    return content | {"checks": {check["id"]: check for check in content["checks"]}, "exit": printed.exit_code}


def mean(content, pool="live"):
    return content["inventories"][0][pool]["mean"]


def edited(name, folder, sheet, old, new):
    copy = Path(shutil.copytree(FAULTS / name, folder / name))
    file = copy / f"{sheet}.csv"
    file.write_text(file.read_text().replace(old, new))
    return copy


def test_house_codes_that_the_next_column_contradicts_block(tmp_path):
    name = "house-codes-become-other-species"
    found = inventory(shutil.copytree(FAULTS / name, tmp_path / name))
    clash = found["checks"]["species-clash"]
    assert (found["exit"], clash["level"], mean(found)) == (1, "block", approx(39.50, abs=0.005))
    assert all(words in clash["message"] for words in ("'HM' is hemlock", "sugar maple", "'PO' is post oak"))
    (tmp_path / name / "Species.csv").write_text("Species,Substitute\nHM,318\nWB,375\nPO,743\n")
    found = inventory(tmp_path / name)
    assert (found["exit"], mean(found)) == (0, approx(39.50, abs=0.005))


def test_a_four_letter_code_is_the_species_that_grows_there():
    found = inventory(FAULTS / "four-letter-code-is-a-palm")
    assert mean(found) == approx(48.40, abs=0.005)
    read = {each["typed"]: each["read_as"] for each in found["species"]}
    assert read == {"PIMO": "western white pine", "PSME": "Douglas-fir", "CONU": "Pacific dogwood"}
    assert sum(each["share"] for each in found["species"]) == approx(1)
    warning = found["checks"]["species-ambiguous"]
    assert warning["level"] == "warning" and "coconut palm" in warning["message"]
    assert "Pacific dogwood" in run("inventory", FAULTS / "four-letter-code-is-a-palm").stdout


def test_provincial_codes_and_current_names():
    species = survey(ifmxl.load(FAULTS / "common-species-names-unknown")).tally.species
    assert species.values("fia_code").tolist() == [94, 202, 108, 94, 95, 12, 375, 832, 631]


def test_heights_on_a_subsample():
    trees = survey(ifmxl.load(FAULTS / "heights-on-a-subsample")).tally
    assert trees.stems.height_ft[trees.heights.estimated] == approx([100, 120], rel=0.03)
    assert "only 4 trees" in inventory(FAULTS / "heights-on-a-subsample")["checks"]["heights-weak"]["message"]


def test_the_northeasts_bole_is_estimated_and_said_to_be():
    found = inventory(FAULTS / "northeast-logs-not-bole-height")
    assert found["inventories"][0]["estimated"]["bole_height"] == {"trees": 3, "share": approx(1)}
    assert "100.0% of the carbon" in found["checks"]["bole-heights-estimated"]["message"]


def test_one_dbh_without_its_decimal(tmp_path):
    checks = inventory(FAULTS / "one-dbh-without-its-decimal")["checks"]
    assert "Trees!C20" in checks["tree-diameter"]["message"] and "row 20" in checks["tree-share"]["message"]
    assert "plot 1 " in checks["plot-share"]["message"]
    corrected = inventory(edited("one-dbh-without-its-decimal", tmp_path, "Trees", "254", "25.4"))
    assert mean(corrected) == approx(126.2, abs=0.05)
    assert not {"tree-diameter", "tree-proportions", "tree-share", "plot-share"} & corrected["checks"].keys()


@pytest.mark.parametrize(
    ("odd", "check"),
    [
        (tree(dbh=3.0, height=25), "tree-proportions"),
        (tree(dbh=30, height=2.5), "tree-proportions"),
        (tree(dbh=150, height=None), "tree-diameter"),
        (tree(count=400), "tree-share"),
    ],
)
def test_other_slips_are_named_by_row(odd, check):
    usual = [tree(dbh=20 + n, plot=1 + n % 2) for n in range(12)]
    assert "row 14" in found_checks(cruise([*usual, odd]))[check].message


def test_a_giant_redwood_and_a_broken_tree_are_no_slips():
    trees = [tree(species="redwood", dbh=450, height=95), tree(height=25, broken_height=3)]
    assert not {"tree-diameter", "tree-proportions"} & found_checks(cruise(trees)).keys()


def test_a_ready_made_plot_can_be_outsize():
    plots = [{"Plot": n, "Live": live} for n, live in enumerate((100, 0, 120, 90, 1100), 1)]
    assert "plot 5 (11 times" in found_checks(ready_made(plots))["plot-share"].message
    assert "plot-share" not in found_checks(ready_made(plots[:4]))


@pytest.mark.parametrize("header", ["Decay class", "Density class"])
def test_down_wood_in_five_classes(header, tmp_path):
    found = inventory(edited("down-wood-five-decay-classes", tmp_path, "Down wood", "Decay class", header))
    assert mean(found, "dead") == approx(6.30, abs=0.005)
    assert "3 intermediate" in found["checks"]["down-wood-classes"]["message"]


def test_three_numbered_density_classes_are_still_the_three():
    def dead(*classes):
        pieces = [{"Plot": 1, "Species": 108, "Diameter": 20 + n, "Density class": c} for n, c in enumerate(classes)]
        return total(cruise([tree()], Down_wood=rows(pieces)), "dead")

    assert dead(1, 2, 3) == dead("sound", "intermediate", "rotten")


def test_a_snag_with_no_class_keeps_the_least():
    unclassed = cruise([tree(), tree(status="dead")])
    assert total(unclassed, "dead") == total(cruise([tree(), tree(decay_class=5)]), "dead")
    assert "row 3" in found_checks(unclassed)["decay-class-assumed"].message
