"""The commonest cell functions as LAMBDA names, for Excel without the add-in: macOS, the web, locked-down PCs.

Each argument is first read into numbers, cell by cell. Array arithmetic then spills and passes errors on.
Functions are in upper case and parameters in lower case, which is how `stored` tells them apart.
"""

import re

from ifmxl.udfs.lambdas.examples import examples_sheet
from ifmxl.udfs.lambdas.factors import factors_sheet

from ifmxl.core.rounding import RATE_PLACES
from ifmxl.layout.model import Layout

# IF(given = "", ...) keeps a blank cell from reaching MAP as 0.
_PARTS = {
    "IFM.READ.NUMBER": """LAMBDA(given, lowest, highest, if_blank, MAP(IF(given = "", "", given), LAMBDA(item,
        IF(TRIM(item) = "", if_blank, IF(ISLOGICAL(item), #VALUE!,
        IF(OR(item + 0 < lowest, item + 0 > highest), #NUM!, item + 0))))))""",
    "IFM.READ.DATE": """LAMBDA(given,
        INT(IFM.READ.NUMBER(given, DATE(1950, 1, 1), DATE(9999, 12, 31) + 0.99999, #VALUE!)))""",
    "IFM.READ.LETTERS": """LAMBDA(words, REDUCE("", SEQUENCE(LEN(words)), LAMBDA(kept, place,
        kept & IFERROR(MID("abcdefghijklmnopqrstuvwxyz01234567893eee",
        FIND(LOWER(MID(words, place, 1)), "abcdefghijklmnopqrstuvwxyz0123456789³éèê"), 1), ""))))""",
    # Gives each name's place in its table.
    "IFM.READ.NAME": """LAMBDA(given, kind, if_blank, MAP(IF(given = "", "", given), LAMBDA(item,
        LET(words, IF(TRIM(item) = "", if_blank, item), IF(ISLOGICAL(words), #VALUE!, IF(words = "", #VALUE!,
        INDEX({fn_places.all}, MATCH(kind & ":" & IFM.READ.LETTERS(words), {fn_keys.all}, 0))))))))""",
    "IFM.READ.FACTOR": """LAMBDA(factors, places, MAP(places, LAMBDA(place,
        IF(ISERROR(place), place, IF(ISNUMBER(INDEX(factors, place)), INDEX(factors, place), NA())))))""",
    "IFM.READ.METHODOLOGY": """LAMBDA(given, factors,
        IFM.READ.FACTOR(factors, IFM.READ.NAME(given, "methodology", "ACR-NIPF-1.0")))""",
}

FAMILIES = {
    "IFM.STORAGE_FACTOR": """LAMBDA(product, [pool], [methodology], LET(
        place, IFM.READ.NAME(product, "product", "") + IFM.READ.METHODOLOGY(methodology?, {fn_rows_before.all}),
        which, IFM.READ.NAME(pool?, "pool", "total"),
        IFM.READ.FACTOR({fn_in_use.all}, place) * (which <> 2)
        + IFM.READ.FACTOR({fn_landfill.all}, place) * (which <> 1)))""",
    "IFM.CONVERT_VOLUME": """LAMBDA(quantity, from_unit, [to_unit], IFM.READ.NUMBER(quantity, 0, 1E+300, #VALUE!)
        * IFM.READ.FACTOR({fn_ft3.all}, IFM.READ.NAME(from_unit, "unit", ""))
        / IFM.READ.FACTOR({fn_ft3.all}, IFM.READ.NAME(to_unit?, "unit", "Cubic Feet")))""",
    "IFM.LDW_VOLUME": """LAMBDA(diameters_cm, transect_m, LET(
        squares, MAP(IFM.READ.NUMBER(diameters_cm, 0, 1E+300, 0),
            LAMBDA(piece, IF(ROUND(piece, 9) >= {fn_smallest}, piece ^ 2, 0))),
        PI() ^ 2 * SUM(squares) / (8 * IFM.READ.NUMBER(transect_m, 1E-9, 1E+300, #VALUE!))))""",
    "IFM.LDW_CO2E": """LAMBDA(diameters_cm, transect_m, specific_gravity, [density_class], [wood_type], [methodology],
        LET(decay, IFM.READ.NAME(density_class?, "density", "sound"),
        wood, IFM.READ.NAME(wood_type?, "wood", "softwood"),
        kept, IFM.READ.FACTOR({fn_softwood.all}, decay) * (wood = 1)
            + IFM.READ.FACTOR({fn_hardwood.all}, decay) * (wood = 2),
        IFM.LDW_VOLUME(diameters_cm, transect_m) * IFM.READ.NUMBER(specific_gravity, 1E-9, 1.5, #VALUE!)
        * kept * {fn_carbon} * IFM.READ.METHODOLOGY(methodology?, {fn_co2.all})))""",
    "IFM.CONFIDENCE_DEDUCTION": """LAMBDA(sampling_error, MAP(IFM.READ.NUMBER(sampling_error, 0, 1, #VALUE!),
        LAMBDA(share, LET(rounded, INT(ROUND(share * 1000, 9) + 0.5) / 1000,
        IF(rounded >= {fn_forfeit}, 1, MAX(ROUND(rounded - {fn_free}, 12), 0))))))""",
    "IFM.UNCERTAINTY_DEDUCTION": f"""LAMBDA(uncertainty, [methodology], LET(
        shares, IFM.READ.NUMBER(uncertainty, 0, 1, #VALUE!),
        over, MAP(shares, LAMBDA(share, IF(ROUND(share, {RATE_PLACES}) > {{fn_target}}, 1, 0))),
        over * (shares - IFM.READ.METHODOLOGY(methodology?, {{fn_exempt.all}}))
        * IFM.READ.METHODOLOGY(methodology?, {{fn_deducted.all}})))""",
    # MAP does not repeat a single cell to fill a range's shape; adding `zeros` does.
    "IFM.VINTAGE": """LAMBDA(credits, start, end, vintage, LET(
        issued, IFM.READ.NUMBER(credits, 0, 1E+300, #VALUE!), opens, IFM.READ.DATE(start), closes, IFM.READ.DATE(end),
        years, IFM.READ.NUMBER(vintage, 1900, 9999, #VALUE!), zeros, 0 * (issued + opens + closes + years),
        issued * MAP(zeros + opens, zeros + closes, zeros + years, LAMBDA(first, last, calendar_year,
            IF(OR(last < first, calendar_year <> INT(calendar_year)), #NUM!,
            MAX(MIN(last, DATE(calendar_year, 12, 31)) - MAX(first, DATE(calendar_year, 1, 1)) + 1, 0)
            / (last - first + 1))))))""",
    # SUM makes a single value of a one-cell array, which SEQUENCE needs.
    "IFM.VINTAGES": """LAMBDA(credits, start, end, [buffer], LET(
        share, IFM.READ.NUMBER(buffer?, 0, 1, 0),
        checked, 0 * IFM.VINTAGE(credits, start, end, 2000) + share,
        IF(ROWS(checked) * COLUMNS(checked) > 1, #VALUE!, IF(ISERROR(SUM(checked)), SUM(checked), LET(
            first, SUM(IFM.READ.DATE(start)), last, SUM(IFM.READ.DATE(end)),
            years, SEQUENCE(YEAR(last) - YEAR(first) + 1, 1, YEAR(first)),
            day_counts, MAP(IFM.VINTAGE(last - first + 1, first, last, years), LAMBDA(part, ROUND(part, 0))),
            totals, IFM.VINTAGE(credits, first, last, years),
            VSTACK({"Vintage", "Days", "Total", "Buffer", "Net"},
                HSTACK(years, day_counts, totals, totals * SUM(share), totals - totals * SUM(share))))))))""",
}

_NEWER_FUNCTIONS = ("LAMBDA", "LET", "MAP", "REDUCE", "SEQUENCE", "ISOMITTED", "HSTACK", "VSTACK")
_TOKEN = re.compile(r'(?P<kept>"[^"]*"|\{fn_[^}]*\})|\[(?P<optional>\w+)\]|(?P<word>[A-Za-z_][\w.]*)|\s+')


def sheets() -> list[Layout]:
    """The examples, and the factors, which carry the defined names."""
    factors = factors_sheet()
    factors.defined_names = {name: stored(formula) for name, formula in (_PARTS | FAMILIES).items()}
    return [examples_sheet(), factors]


def stored(formula: str) -> str:
    """A formula with the prefixes that a file holds. `pool?` is that parameter, or empty text if it was left out."""

    def prefixed(token: re.Match[str]) -> str:
        if token["optional"]:
            return f"_xlop.{token['optional']}"
        if word := token["word"]:
            return f"_xlpm.{word}" if word.islower() else f"_xlfn.{word}" if word in _NEWER_FUNCTIONS else word
        return token["kept"] or ""

    return "=" + _TOKEN.sub(prefixed, re.sub(r"(\w+)\?", r'IF(ISOMITTED(\1),"",\1)', formula))
