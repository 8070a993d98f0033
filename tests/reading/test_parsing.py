"""Numbers, dates and headers, one at a time."""

import math
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ifmxl import registry
from ifmxl.files.grid import CellError, Grid, Unreadable
from ifmxl.reading.dates import parse_date
from ifmxl.reading.labels import known_label, near_label
from ifmxl.reading.numbers import parse_number
from ifmxl.reading.reader import read_table

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)
SHEETS = {sheet.name: sheet for sheet in registry.description("ACR-US-1.3").sheets}


def test_numbers_as_people_type_them():
    typed = {
        " 12.5 ": 12.5,
        "12,5": 12.5,
        "0,192": 0.192,
        "0.192": 0.192,
        ".5": 0.5,
        "1234.567": 1234.567,
        "1,234.5": 1234.5,
        "1.234,5": 1234.5,
        "1,234,567": 1234567,
        "1\u202f234,5": 1234.5,
        "1’234.5": 1234.5,
        "(1,234.5)": -1234.5,
        "−3": -3,
        "3-": -3,
        "6.93%": 0.0693,
        "6,930 %": 0.0693,
        "(5%)": -0.05,
        "6.93E-02": 0.0693,
        "１２．５": 12.5,
        "$1,200.50": 1200.5,
    }
    assert {text: parse_number(text) for text in typed} == typed


def test_what_is_no_number():
    texts = ["", "n/a", "NaN", "inf", "1e999", "12 cm", "1_000", "1,23,4", "12 34", "10²", "1/2", "--1", "=1+1", "5%%"]
    for cell in [*texts, True, None, math.nan, math.inf, 10**400, date(2024, 1, 1), CellError("#N/A")]:
        with pytest.raises(Unreadable):
            parse_number(cell)


def test_three_digits_after_one_mark_need_the_convention():
    for text, mark, number in [("1,234", ".", 1234), ("1,234", ",", 1.234), ("1.234", ",", 1234)]:
        assert parse_number(text, mark) == number
        with pytest.raises(ValueError, match=r"ambiguous.*1234 or 1\.2340"):
            parse_number(text)


def test_dates_as_people_type_them():
    texts = ["2024-03-31", "2024/3/31", "31/03/2024", "3/31/2024", "31.03.2024", "3/31/24", "20240331", "45382"]
    texts += ["31 Mar 2024", "31-Mar-24", "March 31st, 2024", "Sunday, March 31, 2024", "31 mars 2024", "31MAR2024"]
    texts += ["2024-03-31T23:30:00-05:00", "3/31/2024 12:00:00 AM"]
    for cell in [*texts, 45382, 45382.75, 20240331.0, datetime(2024, 3, 31, 9)]:
        assert parse_date(cell) == date(2024, 3, 31), cell
    assert parse_date(45382 - 1462, date1904=True) == date(2024, 3, 31)
    assert parse_date("1er févr. 2024") == date(2024, 2, 1)
    assert parse_date("04/04/2024") == date(2024, 4, 4)


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ("03/04/2024", "2024-03-04 or 2024-04-03"),
        ("25/05/21", "2021-05-25 or 2025-05-21"),
        ("2023-02-29", "not a date"),
        ("March 2024", "not a date"),
        ("4 jui 2024", "not a date"),
        (2024, "between 1950 and 2300"),
        (CellError(""), "no saved value"),
    ],
)
def test_what_is_no_sure_date(cell, reason):
    with pytest.raises(ValueError, match=reason):
        parse_date(cell)


def test_headers_with_their_units():
    headers = [
        ("Trees", "dbh_in", "dbh", "in"),
        ("Trees", " DBH  cm", "dbh", "cm"),
        ("Trees", "DBH in cm", "dbh", "cm"),
        ("Trees", "Diameter [inches]", "dbh", "in"),
        ("Trees", "height_ft", "height", "ft"),
        ("Trees", "HEIGHT\n(metres)", "height", "m"),
        ("Trees", "cull_pct", "cull", "%"),
        ("Trees", "% cull", "cull", "%"),
        ("Trees", "Volume (cu. ft.)", "volume", "ft3"),
        ("Trees", "Trees per acre", "expansion", "per acre"),
        ("Trees", "Expansion (stems/ha)", "expansion", "per ha"),
        ("Strata", "Hectares", "area", "ha"),
        ("Strata", "Area, ac", "area", "acres"),
        ("Plots", "plot_acres", "plot_area", "acres"),
        ("Plots", "Plot area (m²)", "plot_area", "m2"),
        ("Plots", "BAF (sq ft/ac)", "baf", "ft2/acre"),
        ("Plots", "Live (Mg CO2e ha⁻¹)", "live", "tCO2e/ha"),
        ("Plots", "live_tco2e_per_acre", "live", "tCO2e/acre"),
        ("Costs", "Roads ($/acre)", "roads", "per acre"),
        ("Baseline", "Live (t CO₂e)", "live", "tCO2e"),
        ("Baseline", "WoodProducts (metric tons CO2-eq)", "wood_products", "tCO2e"),
        ("Baseline", "Live tree carbon (tCO2e)", "live", "tCO2e"),
        ("Baseline", "Harvested wood products (HWP)", "wood_products", ""),
        ("Monitoring", "Issued (credits)", "issued", "credits"),
        ("Monitoring", "Date (yyyy-mm-dd)", "date", ""),
    ]
    for sheet, text, key, unit in headers:
        label = known_label(text, SHEETS[sheet].columns)
        assert (label.field.key, label.unit, label.is_read) == (key, unit, True), text


def test_a_unit_that_is_not_the_columns():
    for unit in (
        "(tC)",
        "stock (tC)",
        "(tCO2e/acre)",
        "per acre",
        "(ktCO2e)",
        "(MtCO2e)",
        "(000 tCO2e)",
        "(tCO2e/yr)",
        "(%)",
        "(t)",
    ):
        assert known_label(f"Live {unit}", SHEETS["Baseline"].columns).fit == "wrong unit", unit


@pytest.mark.parametrize("methodology", registry.METHODOLOGY_IDS)
def test_every_declared_name_alias_and_unit_is_read_as_its_own(methodology):
    declared = registry.description(methodology)
    for fields in (declared.settings, *(sheet.columns for sheet in declared.sheets)):
        for field in fields:
            units = field.quantity.sizes if field.quantity else [field.unit] if field.unit else []
            for name in (field.name, *field.aliases):
                assert known_label(name, fields).field == field, name
            for unit in units:
                label = known_label(f"{field.name} ({unit})", fields)
                assert (label.field, label.unit, label.is_read) == (field, unit, True)


PIECES = [*"0123456789.,-+/:%()e $'T", "\u00a0", "²", "٣", "１", "2024", "000", "Mar", "mai", "#N/A", "\n"]
near_texts = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
any_cell = st.one_of(
    near_texts, st.text(), st.floats(), st.integers(), st.booleans(), st.none(), st.dates(), st.datetimes(), st.times()
)


@seeded
@given(st.lists(any_cell, min_size=5, max_size=5))
def test_any_cell_gives_a_value_or_our_own_error(cells):
    for cell in cells:
        for parse, is_sound in ((parse_number, math.isfinite), (parse_date, lambda day: 1950 <= day.year <= 2300)):
            try:
                assert is_sound(parse(cell))
            except Unreadable as error:
                assert error.found and error.cure


@seeded
@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'.", "\u00a0,"]))
def test_a_formatted_number_comes_back(cents, marks):
    assert parse_number(f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))) == cents / 100


@seeded
@given(
    st.dates(date(1970, 1, 1), date(2069, 12, 31)), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%y-%m-%d"])
)
def test_a_formatted_date_comes_back_or_is_refused(day, pattern):
    try:
        assert parse_date(day.strftime(pattern)) == day
    except Unreadable as error:
        assert str(day) in error.found


WORDS = ["Live", "Date", "DBH", "Plot", "Cull", "uncertainty", "Total", "in", "cm", "per", "ha", "tCO2e", *"()[]%_/ 2é"]
headers = st.lists(st.sampled_from(WORDS), max_size=6).map("".join) | st.text()


@seeded
@given(headers, st.sampled_from(list(SHEETS.values())))
def test_any_header_is_one_of_the_sheets_or_none(text, sheet):
    for label in (known_label(text, sheet.columns), near_label(text, sheet.columns)):
        assert label is None or (label.field in sheet.columns and all(label.complaint("column")))


@settings(seeded, max_examples=60)
@given(
    st.sampled_from(["Trees", "Monitoring", "Plots"]),
    st.lists(st.lists(any_cell | st.sampled_from(WORDS), max_size=8), max_size=5),
    st.integers(0, 2),
    st.sampled_from(["", ",", ";"]),
)
def test_any_sheet_gives_a_table_with_no_infinite_figure(name, rows, header_at, delimiter):
    rows.insert(header_at, ["Date", "Plot", "Cull", "Live", "Live uncertainty (%)", "Status"])
    if delimiter:
        rows = [[str(cell) for cell in row] for row in rows]
    table = read_table(SHEETS[name], name, Grid(rows, delimiter=delimiter), "US", [])
    assert len(table.rows) == len(table.frame)
    assert not (table.frame.select_dtypes(float).abs() == math.inf).any(axis=None)
