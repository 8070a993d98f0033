"""A printed page does not part a heading from its table."""

from ifmxl.layout.page import Column, Page
from ifmxl.layout.printing import page_starts


def sheet_with_tables(*lengths):
    """Narrow enough to print full size, so that a Letter page holds 47 rows of 15 points."""
    page = Page("Tables", "Tables", widths=(20,))
    for length in lengths:
        page.heading("A table")
        page.table([Column("Figure", range(length))])
    return page.layout


def test_tables_that_fit_share_a_page():
    assert page_starts(sheet_with_tables(15, 15)) == []


def test_a_table_that_would_be_split_starts_the_next_page():
    layout = sheet_with_tables(15, 15, 15, 15)
    assert page_starts(layout) == [layout.heading_rows[2]]


def test_a_long_table_stays_under_the_title_and_the_next_starts_a_page():
    layout = sheet_with_tables(100, 3)
    assert page_starts(layout) == [layout.heading_rows[1]]


def test_a_break_that_was_asked_for_is_kept():
    layout = sheet_with_tables(3, 3)
    layout.page_breaks.append(layout.heading_rows[1])
    assert page_starts(layout) == layout.page_breaks
