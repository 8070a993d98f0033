"""A workbook's keywords cannot reach files or programs, and land in FVS's columns."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ifmxl.growth.user_keywords import FOR_A_PRESCRIPTION, FOR_EVERY_RUN, BadKeywords, keyword_lines

REACH_OUTSIDE = ("OPEN", "ADDFILE", "DATABASE", "DSNOUT", "SQLIN", "ADDTREES", "TREEDATA", "SVS", "DEBUG", "CLIMATE")
CHANGE_THE_RUN = ("NUMCYCLE", "TIMEINT", "INVYEAR", "RANNSEED", "DGSTDEV", "NUMTRIP", "DESIGN", "PROCESS", "STOP")


@pytest.mark.parametrize("keyword", [*REACH_OUTSIDE, *CHANGE_THE_RUN])
@pytest.mark.parametrize("text", ["{}", "  {} 1", "ESTAB 2030; {}; END", "IF; BBA GT 1; THEN\n{}\nENDIF"])
def test_other_keywords_are_refused_wherever_they_stand(keyword, text):
    with pytest.raises(BadKeywords, match="not among the FVS keywords allowed"):
        keyword_lines(text.format(keyword.lower()), FOR_A_PRESCRIPTION)


def test_an_expression_cannot_pass_for_a_keyword():
    assert keyword_lines("COMPUTE 0; OPEN; END", FOR_A_PRESCRIPTION) == [
        "COMPUTE            0",
        "          OPEN",
        "END",
    ]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from([*REACH_OUTSIDE, "IF", "THEN", "ENDIF", "COMPUTE", "END", "ESTAB", "PARMS(", *"; \n,*&1"]))
)
def test_no_line_begins_with_anything_but_an_allowed_keyword(pieces):
    try:
        lines = keyword_lines("".join(pieces), FOR_A_PRESCRIPTION)
    except BadKeywords:
        return
    assert {line[:10].strip() for line in lines} <= {"", *FOR_A_PRESCRIPTION}


@pytest.mark.parametrize(
    ("typed", "line"),
    [
        ("thinbba 2030 100", "THINBBA         2030       100"),
        ("THINDBH,2030,,12", "THINDBH         2030                  12"),
        ("THINDBH         2030                  12", "THINDBH         2030                  12"),
        ("THINBBA 2030 parms(0.5*BBA, 1)", "THINBBA         2030PARMS(0.5*BBA, 1)"),
    ],
)
def test_fields_go_in_columns_of_ten(typed, line):
    assert keyword_lines(f"* a comment\n{typed}", FOR_A_PRESCRIPTION) == [line]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("ESTAB 2030; PLANT 2031 DF 300", "ESTAB is never closed"),
        ("IF; BBA GT 1; THEN; THINBBA 0 1", "IF is never closed"),
        ("THINBBA 2030\x0cOPEN", "character"),
        ("THINBBA 2030 12345678901", "wider than a field"),
        ("THINBBA 1 2 3 4 5 6 7 8", "past column 80"),
    ],
)
def test_malformed_keywords_are_refused(text, found):
    with pytest.raises(BadKeywords, match=found):
        keyword_lines(text, FOR_A_PRESCRIPTION)


def test_calibration_cannot_cut():
    with pytest.raises(BadKeywords):
        keyword_lines("THINBBA 2030 100", FOR_EVERY_RUN)
