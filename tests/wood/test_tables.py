"""Units and factors against the texts' own tables, and the cell functions."""

import re

import pandas as pd
import pytest
from ifmxl.udfs import (
    ifm_convert_volume,
    ifm_storage_factor,
    ifm_wood_1605b,
    ifm_wood_co2e,
    ifm_wood_stored,
    ifm_wood_winjum,
)
from support import shared

from ifmxl.methodologies.acr_canada_1_0.product_shares import default_shares
from ifmxl.wood.regions import us_region
from ifmxl.wood.volumes import volume_unit


def printed(text, first, last):
    """The rows of a table, as (name, figure, ...), from the line that has `first` to the one that has `last`."""
    whole = shared(f"methodologies/{text}.txt").read_text(encoding="utf-8")
    start = whole.index(first)
    lines = whole[start : whole.index("\n", whole.index(last, start))].replace("|", " ").splitlines()
    rows = (re.fullmatch(r"\s*([A-Z].*?)((?:\s+[\d,.]+%?)+)\s*", line) for line in lines)
    return [
        (row[1], *(float(n.strip("%").replace(",", "")) for n in row[2].split()))
        for row in rows
        if row and row[1] != "Version"
    ]


@pytest.mark.parametrize(("text", "count"), [("acr-ifm-us-1.3", 14), ("acr-ifm-canada-1.0", 15), ("acr-nipf-1.0", 14)])
def test_every_printed_unit(text, count):
    rows = printed(text, "Bone Dry Ton", "Oven Dried Tonnes")
    assert len(rows) == count
    for name, ft3, *m3 in rows:
        assert ifm_convert_volume(1, name) == ft3
        assert not m3 or volume_unit(name).m3 == (m3[0] or 1 / 35.3)


@pytest.mark.parametrize(("text", "methodology"), [("acr-ifm-us-1.3", "ACR-US-1.3"), ("acr-nipf-1.0", "ACR-NIPF-1.0")])
def test_every_printed_storage_factor(text, methodology):
    rows = printed(text, "Softwood Lumber", "Paper")
    assert len(rows) == 7
    for name, in_use, landfill in rows:
        found = [ifm_storage_factor(name, pool, methodology) for pool in ("in use", "landfill", "total")]
        assert found == pytest.approx([in_use, landfill, in_use + landfill])


def test_british_columbias_shares():
    rows = printed("acr-ifm-canada-1.0", "SOUTHERN INTERIOR", "Effluent")
    for place, region in enumerate(("BC Coast", "BC Northern Interior", "BC Southern Interior"), 1):
        assert default_shares(region) == pytest.approx({row[0]: row[place] / 100 for row in rows})


def test_arbs_averages_are_the_means_of_smiths_yearly_tables():
    table = pd.read_csv(shared("factors/ne343_tables8_9_products_by_year.csv"))
    for pool, years in table.groupby("pool"):
        means = years.set_index("years_after_production").drop(columns="pool").reindex(range(101)).interpolate().mean()
        for column, mean in means.items():
            assert ifm_storage_factor(column.removesuffix("_fraction"), pool, "ARB-2011") == pytest.approx(
                mean, abs=5.1e-4
            )


def test_nipfs_firewood_table():
    assert ifm_convert_volume(5, "cords") == 375
    assert ifm_convert_volume(5, "cords", "green tons") == pytest.approx(11.90, abs=0.005)
    assert ifm_convert_volume(5, "cords", "MBF International") * 1000 == pytest.approx(2568.49, abs=0.005)
    # The table does not state its specific gravity.
    assert ifm_wood_co2e(5, "cords", 0.5) == pytest.approx(9.74, rel=0.002)


def test_names_ignore_case_spaces_and_hyphens():
    assert ifm_convert_volume(10, " mbf doyle") == 2220
    assert ifm_convert_volume(35.3, "FT³", "m³") == 1
    assert ifm_storage_factor("non structural-panels", "In-Use") == 0.138


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ifm_convert_volume(1, "MBF"), "#N/A .*Say which: MBF-Doyle"),
        (lambda: ifm_convert_volume(1, "MBF-Scribner"), "Small.*Large"),
        (lambda: ifm_convert_volume(1, "tons"), "Bone Dry Tons; Green tons"),
        (lambda: ifm_convert_volume(1, "cordz"), "Did you mean 'Cords'"),
        (lambda: ifm_convert_volume(-1, "cords"), "#NUM!"),
        (lambda: ifm_storage_factor("Softwod lumber"), "#N/A .*Did you mean 'Softwood Lumber'"),
        (lambda: ifm_storage_factor("Paper", "total", "VM0003-1.0"), "#N/A .*fractions of its own"),
        (lambda: ifm_wood_co2e(1, "green tonnes", 0.5), "does not convert"),
        (lambda: ifm_wood_stored(1, 1, ["Paper", "OSB"], [0.5, 0.494]), "#NUM! .*99.40%"),
        (lambda: ifm_wood_stored(1, 1, ["Paper", "OSB"], [1]), "2 classes but 1 shares"),
        (lambda: ifm_wood_1605b(1, "Oregon", "softwood", "sawlog"), "Cascade"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_1605b_against_the_yearly_table():
    table = pd.read_csv(shared("factors/ne343_table6_by_year.csv")).query("years_after_harvest == 100")
    places = {"NE": "Maine", "NC": "WI", "SE": "SC", "SC": "Texas", "PWW": "Western Oregon", "PWE": "EWA"}
    places |= {"PSW": "California", "RM": "Idaho", "W": "Idaho"}
    assert len(table) == 27
    for row in table.itertuples():
        found = [
            ifm_wood_1605b(1, places[row.region_code], row.wood_type, row.product, p) for p in ("in use", "landfill")
        ]
        assert found == pytest.approx([row.in_use_fraction, row.landfill_fraction])


def test_a_postal_code_is_a_state_not_a_region():
    assert [us_region(name) for name in ("NC", "North Central")] == ["Southeast", "North Central"]


def test_winjum_by_eq_32_to_34_and_table_3():
    rows = printed("vcs-vm0003-1.0", "Boreal", "Paper and paperboard")
    for (product, *oxidised), short_lived in zip(rows, (0.2, 0.1, 0.3, 0.4), strict=True):
        for region, fo in zip(("boreal", "temperate", "tropical"), oxidised, strict=True):
            ww = 1000 * 0.24
            slf = (1000 - ww) * short_lived
            of = (1000 - ww - slf) * fo
            assert ifm_wood_winjum(1000, product, region, "developing") == pytest.approx(1000 - ww - slf - of)
    assert ifm_wood_winjum(1000, "other", "boreal", "developed") == 0
