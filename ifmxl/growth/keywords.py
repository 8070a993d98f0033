"""The keyword file of one run: one plot under one prescription."""

from dataclasses import dataclass
from itertools import pairwise

INPUT_DATABASE, OUTPUT_DATABASE = "in.db", "FVSOut.db"
MOST_CYCLES = 40  # with more, FVS runs only one
FIELD_WIDTH = 10
_EASTERN = ("CS", "LS", "NE", "SN")
_FIVE_YEAR = ("NC", "OC", "OP", "SN")  # YR in each variant's blkdat.f

_DATABASE = (
    "DATABASE",
    "DSNIN",
    INPUT_DATABASE,
    "STANDSQL",
    "SELECT * FROM FVS_StandInit WHERE Stand_ID = '%StandID%'",
    "ENDSQL",
    "TREESQL",
    "SELECT * FROM FVS_TreeInit WHERE Stand_ID = '%StandID%'",
    "ENDSQL",
    "SUMMARY            2",
    "TREELIDB           2",
    "CUTLIDB            2",
    "END",
)
# No tripling and no random error, so that each tree keeps one record and one answer.
_TREE_BY_TREE = ("NOTRIPLE", "DGSTDEV            0", "TREELIST           0", "CUTLIST            0")
FIRE_AND_FUELS_LINES = (
    *("FMIN", "CARBREPT           2", "FUELOUT", "CARBCALC           0         0", "END"),  # US tons an acre
    *("DATABASE", "CARBREDB           2", "FUELSOUT           2", "END"),
)


@dataclass(frozen=True)
class Run:
    plot: int  # its record of Plots
    management: str  # our own label: FVS keeps four characters
    years: tuple[int, ...]  # calendar years at which cycles begin, then the end of the last
    lines: tuple[str, ...] = ()

    @property
    def stand(self) -> str:
        return stand_id(self.plot)

    @property
    def file_name(self) -> str:
        return f"{self.management}_{self.stand}.key"


def stand_id(plot: int) -> str:
    """Our own label, since FVS takes a name with a space for an empty forest."""
    return f"P{plot + 1}"


def own_cycle_years(variant: str) -> int:
    """The period to which the variant's growth equations were fitted."""
    return 5 if variant in _FIVE_YEAR else 10


def grades_sawlogs(variant: str) -> bool:
    """Eastern variants tell sawlogs from pulpwood. Western ones give one merchantable volume."""
    return variant in _EASTERN


def line(keyword: str, *fields: float | str) -> str:
    texts = (field if isinstance(field, str) else f"{round(field, 4):.8g}" for field in fields)
    return (keyword.ljust(FIELD_WIDTH) + "".join(text.rjust(FIELD_WIDTH) for text in texts)).rstrip()


def keyword_text(runs: list[Run]) -> str:
    return "\n".join([*(text for run in runs for text in _stand_lines(run)), "STOP", ""])


def _stand_lines(run: Run) -> list[str]:
    lengths = [end - start for start, end in pairwise(run.years)]
    usual = max(lengths)
    return [
        *("STDIDENT", run.stand, "MGMTID", run.management),
        line("INVYEAR", run.years[0]),
        line("TIMEINT", 0, usual),
        *(line("TIMEINT", cycle, length) for cycle, length in enumerate(lengths, 1) if length != usual),
        line("NUMCYCLE", len(lengths)),
        *_DATABASE,
        *_TREE_BY_TREE,
        *run.lines,
        "PROCESS",
    ]
