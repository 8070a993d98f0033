"""The product shares and storage factors behind wood products, for any worksheet that needs them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from ifmxl.factors import Factor
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.page import Column, Page
from ifmxl.project.model import Project
from ifmxl.wood.storage import Kept, OwnStorageRules, Part, Storage


@dataclass(frozen=True)
class Terms:
    """Expressions for one Storage. A tonne delivered stores efficiency*in_use and efficiency*landfill."""

    efficiency: str
    in_use: str
    landfill: str
    decaying: str  # only where the rules have decay_years


def storage_steps(page: Page, project: Project, storages: Sequence[Storage], prefix: str) -> list[Terms]:
    """Two tables: each product class, then each mix of them. Their names begin with `prefix`."""
    mixes = list(dict.fromkeys(each.mix for each in storages))
    names, parts = zip(*((mix.name, part) for mix in mixes for part in mix.parts), strict=True)
    bounds = [0, *accumulate(len(mix.parts) for mix in mixes)]

    def of_mix(key: str, place: int) -> str:
        return f"{{{prefix}_part_{key}[{bounds[place]}:{bounds[place + 1]}]}}"

    def figure(header: str, key: str, values: list[float], formulas: list[str | None]) -> Column:
        return Column(header, values, styles.RATIO, formulas.__getitem__, f"{prefix}_{key}")

    def weighted(key: str) -> list[str | None]:
        return [f"=SUMPRODUCT({of_mix('share', n)},{of_mix(key, n)})" for n in range(len(mixes))]

    landfills: list[str | None] = [f"={{{part.landfill.key}}}" if part.landfill else None for part in parts]
    decaying_parts, decaying_mixes = [], []
    if project.methodology.wood.decay_years:
        formulas = [f"={_kept(p.at_first)}-{{{prefix}_part_in_use}}" if p.at_first else None for p in parts]
        decaying_parts = [figure("Decaying factor", "part_decaying", [p.decaying for p in parts], formulas)]
        decaying_mixes = [figure("Decaying", "mix_decaying", [mix.decaying for mix in mixes], weighted("decaying"))]
    page.table(
        [
            Column("Product mix", names, styles.TEXT, span=3),
            Column("Product class", [part.product for part in parts], styles.TEXT, span=2),
            figure("Share", "part_share", [p.share for p in parts], [_share(project, p) for p in parts]),
            figure(
                "In-use factor", "part_in_use", [p.in_use.value for p in parts], [f"={_kept(p.in_use)}" for p in parts]
            ),
            figure("Landfill factor", "part_landfill", [p.stored_in_landfill for p in parts], landfills),
            *decaying_parts,
        ]
    )
    page.row += 1
    totals: list[str | None] = [f"=SUM({of_mix('share', n)})" for n in range(len(mixes))]
    page.table(
        [
            Column("Product mix, weighted by its shares", [mix.name for mix in mixes], styles.TEXT, span=5),
            figure("Sum of shares", "mix_share", [sum(p.share for p in mix.parts) for mix in mixes], totals),
            figure("Stored in use", "mix_in_use", [mix.in_use for mix in mixes], weighted("in_use")),
            figure("Stored in landfills", "mix_landfill", [mix.landfill for mix in mixes], weighted("landfill")),
            *decaying_mixes,
        ]
    )
    return [
        Terms(
            efficiency=_efficiency(project, each),
            in_use=f"{{{prefix}_mix_in_use[{mixes.index(each.mix)}]}}",
            landfill=f"{{{prefix}_mix_landfill[{mixes.index(each.mix)}]}}",
            decaying=f"{{{prefix}_mix_decaying[{mixes.index(each.mix)}]}}",
        )
        for each in storages
    ]


def decaying_stock(amounts: str, ages_years: str, decay_years: Factor) -> str:
    """As decay.decaying_stock, from expressions for a range of amounts and for their ages."""
    years = f"{{{decay_years.key}}}"
    return f"SUMPRODUCT({amounts}*({ages_years}>=0)*({ages_years}<{years})*(1-({ages_years})/{years}))"


def _share(project: Project, part: Part) -> str | None:
    if part.record is not None:
        return f"={input_cell(project['Product shares'], 'share', part.record)}"
    return f"={{{part.default_share.key}}}" if part.default_share else None


def _kept(kept: Kept) -> str:
    return f"{{{kept.factor.key}}}" if kept.factor else "*".join(f"(1-{{{loss.key}}})" for loss in kept.losses)


def _efficiency(project: Project, storage: Storage) -> str:
    default = f"{{{storage.default_efficiency.key}}}" if storage.default_efficiency else None
    if isinstance(project.methodology.wood, OwnStorageRules):
        return default or "1"
    typed = "{set_mill_efficiency}"
    return f"IF(ISNUMBER({typed}),{typed},{default})" if default else typed
