"""The VBA module that makes each declared cell function a worksheet function, with real error values."""

import re
import unicodedata
from importlib.resources import files

from ifmxl.udfs import functions
from ifmxl.udfs.arguments import Arg
from ifmxl.udfs.declaration import MOST_CHARACTERS, REQUIRED, CellFunction
from ifmxl.udfs.errors import CODES

# What VBA reserves (MS-VBAL 3.3.5.2), and the few other names that a wrapper's own line uses.
_RESERVED = """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec cdecl
    cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare defbool
    defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar dim do doevents
    double each else elseif empty end endif enum eqv erase event exit false fix for friend function get global gosub
    goto if imp implements in input inputb int integer is lbound len lenb let like linein lock long longlong longptr
    loop lset me mod new next not nothing null on open option optional or paramarray preserve print private pset public
    put raiseevent redim rem resume return rset scale seek select set sgn shared single spc static stop string sub tab
    then to true type typeof ubound unlock until variant wend while with withevents write xor
"""
_SPELLED = str.maketrans(
    {"×": "x", "−": "-", "–": "-", "—": "-", "’": "'", "≥": ">=", "≤": "<=", "π": "pi", "±": "+/-"}
)
_NEXT_LINE = " _\n        "


def vba_source() -> str:
    """One standard module, in ASCII: a wrapper for each function, and the Sub IfmRegisterFunctions."""
    declared = functions().values()
    template = files("ifmxl.excel").joinpath("wrappers.bas").read_text(encoding="ascii")
    return template.format(
        error_cases="\n".join(f'        Case "{text}": IfmValue = CVErr({code})' for text, code in CODES.items()),
        descriptions="\n".join(map(_description, declared)),
        wrappers="\n\n".join(map(_wrapper, declared)),
    )


def parameter_name(name: str) -> str:
    """`end` is a word of VBA and `co2` a cell, so such names end in an underscore."""
    return f"{name}_" if name in _RESERVED.split() or re.fullmatch(r"[a-z]{1,3}\d+|[rc]", name) else name


def _wrapper(function: CellFunction) -> str:
    def parameter(arg: Arg) -> str:
        return f"{'' if function.default(arg) is REQUIRED else 'Optional '}{parameter_name(arg.name)} As Variant"

    def value(arg: Arg) -> str:
        return f"{'IfmReference' if arg.kind == 'reference' else 'IfmArg'}({parameter_name(arg.name)})"

    marks = [f"IfmTableMarks({parameter_name(arg.name)})" for arg in function.args if arg.kind == "table"]
    call = f'IfmCall("{function.name}", Array({_listed(["IfmPlace()", *map(value, function.args), *marks], 4)}))'
    if any(arg.kind == "reference" for arg in function.args):
        call = f"IfmExplained({call})"
    parameters = _listed([parameter(arg) for arg in function.args], 3)
    return f"Public Function {function.name}({parameters}) As Variant\n    {function.name} = {call}\nEnd Function"


def _description(function: CellFunction) -> str:
    helps = _listed([_text(function.arg_help(arg)) for arg in function.args], 2)
    heading = f'    IfmDescribe "{function.name}", {_text(f"IFM {function.category}")}'
    return f"{heading}, {_text(function.paragraphs[0])},{_NEXT_LINE}Array({helps})"


def _listed(items: list[str], a_line: int) -> str:
    """VBA allows 1,023 characters a line and 24 continued lines."""
    return f",{_NEXT_LINE}".join(", ".join(items[n : n + a_line]) for n in range(0, len(items), a_line))


def _text(text: str) -> str:
    in_ascii = unicodedata.normalize("NFKD", text.translate(_SPELLED)).encode("ascii", "ignore").decode()
    return '"' + in_ascii[:MOST_CHARACTERS].replace('"', '""') + '"'
