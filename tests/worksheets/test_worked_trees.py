"""The worked trees are a second statement of every equation. They must agree with the inventory, and recompute."""

from functools import cache

import pytest
from pytest import approx
from support import project_of, result_of
from support.cruises import cruise, rows, tree
from support.engines import differences, spoiled, with_ironcalc, with_libreoffice

from ifmxl.factors import read_table
from ifmxl.inventory.biomass import nsvb_models, volume, west
from ifmxl.inventory.survey import survey
from ifmxl.layout.terms import Term
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.submission import submission_sheets
from ifmxl.worksheets.worked_trees.sheet import NAME, worked_trees

SIZES = ((8, 7), (14, 12), (25, 19), (70, 33), (110, 45))  # cm and m, on both sides of every threshold
PLOTS = [{"Plot": plot, "Plot area": 0.05, "Site index": 20} for plot in (1, 2)]
OWN = {"Root-shoot ratio": 0.25, "BEF": 1.4, "Allometric a": 0.05, "Allometric b": 2, "Allometric c": 0.9}
OWN_SPECIES = rows([{"Species": 202, "Carbon fraction": 0.48, **OWN}, {"Species": 351, **OWN, "Allometric c": None}])


def stand(*species, dbh=34, height=24, **more):
    """Of each species: a live tree and a broken snag, on one plot each, and a sapling."""
    trees = []
    for name in species:
        trees += [
            tree(species=name, dbh=dbh, height=height, cull=7, **more),
            tree(
                species=name, dbh=dbh, height=height, cull=5, decay_class=3, broken_height=0.7 * height, plot=2, **more
            ),
        ]
    return trees


def project(trees, methodology="ACR-US-1.3", **settings):
    species = {"Species": settings.pop("Species")} if "Species" in settings else {}
    settings = {key.replace("_", " "): value for key, value in settings.items()}
    settings |= {"Buffer": 0.2} | ({} if methodology == "ARB-2011" else {"Leakage": 0.1})
    return cruise(trees, methodology, settings, Plots=rows(PLOTS), **species)


def assert_agree(sheets):
    loaded = project_of(sheets)
    found = survey(loaded)
    worked = worked_trees(loaded, found.tally, found.trees)
    assert worked
    for each in worked:
        ours = each.working.rows["tco2e"].value
        assert ours == approx(each.inventory_tco2e, rel=1e-9), (each.working.species.common_name, each.equation)


def one_species_for_each(keys):
    """From pairs of an FIA code and what it takes, one code for each distinct thing taken."""
    known = set(read_table("species").dropna()["fia_code"])
    return list({key: code for code, key in keys if code in known}.values())


@pytest.mark.parametrize("region", sorted(set(read_table("crm_volume_species")["region"])))
def test_every_regional_volume_form(region):
    cases = [(code, each) for (place, code), each in volume._assignments().items() if place == region]
    codes = one_species_for_each(
        (code, tuple((case, volume._equations()[n][0]) for case, n in each.items())) for code, each in cases
    )
    for dbh, height in SIZES[1:4]:
        assert_agree(project(stand(*codes, dbh=dbh, height=height), Biomass_method="CRM", Region=region))


@pytest.mark.parametrize("method", ["ARB West", "CRM"])
def test_every_pacific_equation(method):
    codes = one_species_for_each(
        (code, str(each[:3])) for (place, code), each in west._assignments().items() if place == "CA"
    )
    for dbh, height in SIZES:
        trees = stand(*codes, dbh=dbh, height=height)
        assert_agree(project(trees, "ARB-2011", Biomass_method=method, Region="CA"))


def test_every_nsvb_form():
    models = nsvb_models.model_rows().items()
    codes = one_species_for_each(
        (code, (quantity, model[0])) for (quantity, code, _, division, _), model in models if not division
    )
    for dbh, height in SIZES:
        assert_agree(project(stand(*codes, dbh=dbh, height=height), Biomass_method="NSVB", Ecodivision="none"))


SAPLING, WHOLE_SNAG = tree(species=316, dbh=6, height=7, cull=5), tree(species=12, decay_class=4, plot=2)
PROJECTS = {
    "CRM, estimated bole": project([*stand(316, 129), SAPLING, WHOLE_SNAG], Biomass_method="CRM", Region="Maine"),
    "CRM, US units": project(
        [*stand(316, dbh=14, height=70, bole_height=44), *stand(129, dbh=14, height=70, volume=31)],
        "ACR-NIPF-1.0",
        Biomass_method="CRM",
        Region="Maine",
        Units="US",
        Dead_roots="yes",
    ),
    "CRM, Lake States": project(stand(746), Biomass_method="CRM", Region="Michigan"),
    "CRM, Rockies": project([*stand(122), *stand(65, height=6, stems=3)], Biomass_method="CRM", Region="UTSW"),
    "NSVB": project(
        [*stand(202, 802), tree(species=131, broken_height=20, crown_ratio=40), SAPLING],
        Biomass_method="NSVB",
        Ecodivision="M242",
        NSVB_carbon="by species",
    ),
    "ARB West": project(
        [*stand(202, 211, 351, 631, 64), tree(species=263, decay_class=2, density_ratio=0.7)],
        "ARB-2011",
        Biomass_method="ARB West",
        Region="CA",
        Snag_losses="density and structure",
    ),
    "Jenkins": project([*stand(202), tree(species=316, height=None), WHOLE_SNAG], Components="wood, bark, branches"),
    "Canada": project(
        [*stand(95), tree(species=375, height=None), tree(species=12, height=None, broken_height=9, decay_class=1)],
        "ACR-CA-1.0",
        Biomass_method="Canada",
    ),
    "BEF": project(stand(202, 351), "VM0003-1.0", Biomass_method="BEF", Region="WOR", Species=OWN_SPECIES),
    "Allometric": project(stand(202, 351), "VM0003-1.0", Biomass_method="Allometric", Species=OWN_SPECIES),
    "Down wood": project(stand(202))
    | {
        "Down wood": rows(
            [
                {"Plot": plot, "Species": 202, "Diameter": 20 + n, "Decay class": n + 1}
                for n, plot in enumerate((2, 1, 2))
            ]
        )
    },
    "Given": project([*stand(202, biomass=600, root_biomass=130)], Biomass_method="Given"),
}


@pytest.mark.parametrize("name", PROJECTS)
def test_each_method_agrees_with_the_inventory(name):
    assert_agree(PROJECTS[name])


def result(sheets):
    years = range(0, 101, 5) if sheets["Project"]["Methodology"] in ("ARB-2011", "VM0003-1.0") else range(0, 21, 5)
    baseline = [["Year", "Live", "Dead"], *([year, 50, 5] for year in years)]
    monitoring = [["Date", "Live", "Dead"], ["2024-01-01", None, 5], ["2024-12-31", 90, 9]]
    forecast = {"Projection": baseline} if sheets["Project"]["Methodology"] == "ACR-NIPF-1.0" else {}
    return result_of(sheets | forecast | {"Baseline": baseline, "Monitoring": monitoring})


@cache
def traced_sheets(name):
    """The sheets from the plots down, and the factors that they read."""
    kept = (NAME, "Carbon by plot", "Carbon by tree", "Carbon by piece", "Factors")
    return [sheet for sheet in submission_sheets(result(PROJECTS[name])) if sheet.name in kept]


@pytest.mark.parametrize("engine", [with_ironcalc, with_libreoffice])
def test_the_formulas_recompute_under_every_method(engine, tmp_path):
    files = [tmp_path / f"workbook{n}.xlsx" for n in range(len(PROJECTS))]
    for file, name in zip(files, PROJECTS, strict=True):
        file.write_bytes(workbook_bytes(spoiled(traced_sheets(name))))
    for name, value_at in zip(PROJECTS, engine(files), strict=True):
        assert not differences(traced_sheets(name), value_at), name


def test_another_tree_typed_in_gives_that_trees_figure(tmp_path):
    """The formulas written for one pole, with a broken sawtimber tree's measurements typed over its own."""
    before, after = (
        submission_sheets(result(project([tree(species=316, **size)], Biomass_method="CRM", Region="Maine")))
        for size in ({"dbh": 15, "height": 14}, {"dbh": 48, "height": 26, "cull": 12, "broken_height": 11})
    )
    written, wanted = (next(sheet for sheet in sheets if sheet.name == NAME) for sheets in (before, after))
    written.cells.update({at: cell for at, cell in wanted.cells.items() if not cell.formula})
    file = tmp_path / "typed.xlsx"
    file.write_bytes(workbook_bytes(spoiled(before)))
    [value_at] = with_ironcalc([file])
    assert not [line for line in differences(after, value_at) if line.startswith(NAME)]


def test_terms_bracket_as_excel_needs():
    a, b = Term("a", 2.0), Term("b", 3.0)
    assert [each.text for each in (a - (b - 1), -(a**2), (-a) ** 2, a ** (b**2), a / (b * 2), a * -1.5)] == [
        *("a-(b-1)", "-(a^2)", "(-a)^2", "a^(b^2)", "a/(b*2)", "a*(-1.5)")
    ]


def test_plot_totals_are_formulas_over_their_trees_up_to_a_size(monkeypatch):
    def formulas():
        sheets = submission_sheets(result(PROJECTS["Canada"]))
        return [
            cell.formula
            for cell in next(s for s in sheets if s.name == "Carbon by plot").cells.values()
            if cell.formula
        ]

    assert any("{tree_adds[" in formula for formula in formulas())
    monkeypatch.setattr("ifmxl.worksheets.plot_formulas.MOST_TREES", 2)
    assert not formulas()
