import pytest
from support.cruises import cruise, refusal, surveyed, total, tree

from ifmxl.factors import read_table
from ifmxl.inventory.biomass.species import find_species
from ifmxl.inventory.regions import find_region


@pytest.mark.parametrize("name", [202, "0202", "202.0", "douglas fir", "Pseudotsuga menziesii", "psme", "PSEU.MEN"])
def test_every_kind_of_name(name):
    species = find_species(name)
    assert (species.fia_code, species.specific_gravity, species.wood_type) == (202, 0.45, "softwood")


def test_every_published_code_and_symbol_finds_its_own_species():
    table = read_table("species")
    for column in ("fia_code", "scientific_name", "plants_symbol"):
        assert [find_species(name).fia_code for name in table[column]] == list(table["fia_code"])


def test_an_fvs_code_means_what_its_variant_says():
    assert (find_species("CW", "BC").common_name, find_species("cw", "PN").common_name) == (
        "western redcedar",
        "black cottonwood",
    )
    assert "FVS variant" in refusal(cruise([tree(species="DF")]))
    assert total(cruise([tree(species="DF")], settings={"FVS variant": "PN"})) == total(cruise([tree()]))


def test_a_name_of_two_species_is_not_guessed():
    assert find_species("yellowwood").fia_code == 481
    with pytest.raises(ValueError, match="not a species"):
        find_species("bastard oak")


def test_an_unknown_species_is_reported_once_with_near_matches():
    message = refusal(cruise([tree(), tree(species="Duglas-fir"), tree(species="Duglas-fir")]))
    assert message.startswith("Trees!B3") and "'Douglas-fir'" in message and "2 rows" in message
    assert "\n" not in message


def test_a_substitute_lends_its_equations():
    own = [["Species", "Substitute"], ["Fd", "202"]]
    assert total(cruise([tree(species="fd")], Species=own)) == total(cruise([tree()]))
    assert refusal(cruise([tree(species="Fd")], Species=[own[0], ["Fd", "Dougfur"]])).startswith("Species!B2")


def test_the_users_figure_wins_under_any_name_of_the_species():
    own = [["Species", "Substitute", "Specific gravity"], ["PSME", None, 0.5], ["Fd", "202", None]]
    kinds = surveyed(cruise([tree(), tree(species="Fd")], Species=own)).tally.species.kinds
    assert [kind.specific_gravity for kind in kinds] == [0.5, 0.5]
    assert "earlier row" in refusal(cruise([tree()], Species=[*own, ["202", None, 0.4]]))


def test_a_new_species_needs_a_wood_type_and_has_no_national_equation():
    assert "Wood type" in refusal(cruise([tree(species="Rimu")], Species=[["Species"], ["Rimu"]]))
    own = [["Species", "Wood type"], ["Rimu", "softwood"]]
    assert "none of Jenkins's species groups" in refusal(cruise([tree(species="Rimu")], Species=own))


@pytest.mark.parametrize(
    ("name", "equations", "doubted"),
    [
        ("ri", "northeast", False),
        ("NORTHEAST", "northeast", False),
        ("Georgia", "south", False),
        ("ca", "CA", False),
        ("wor", "WOR", False),
        ("eastern washington", "EWA", False),
        ("Oregon", "WOR", True),
        ("NE", "northeast", True),
        ("SC", "south", False),
        ("Nebraska", "plains", False),
        ("Québec", "", False),
    ],
)
def test_regions(name, equations, doubted):
    region = find_region(name)
    assert (region.equations, bool(region.doubt)) == (equations, doubted)


def test_every_region_of_the_volume_tables_can_be_named():
    for code in {*read_table("crm_volume_species")["region"], *read_table("west_species")["region"]}:
        assert find_region(code).equations == code
