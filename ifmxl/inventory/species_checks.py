"""What each species label was read as, how much carbon rests on it, and which readings are in doubt."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ifmxl.core.problems import Check, some_of
from ifmxl.inventory.biomass.species import Doubt, Species
from ifmxl.inventory.regions import project_region
from ifmxl.inventory.survey import Survey
from ifmxl.project.model import Project

SETTLE_IT = "To confirm or change one, list it on the Species sheet with its Substitute."
MOST_LISTED = 12


@dataclass(frozen=True)
class SpeciesShare:
    label: str  # as typed
    species: Species
    rows: int  # of Trees that count
    share: float  # of the trees' carbon, live and dead, over all the inventories
    doubt: Doubt | None
    rival: str


def species_shares(found: Survey) -> list[SpeciesShare]:
    """The greatest share first."""
    if not found.tally:
        return []
    column = found.tally.species
    rows = np.bincount(column.codes, found.tally.counted, len(column.labels))
    tco2e = np.bincount(column.codes, found.tree_tco2e, len(column.labels))
    shares = [
        SpeciesShare(label, named.species, int(count), float(carbon / (tco2e.sum() or 1)), named.doubt, named.rival)
        for label, named, count, carbon in zip(column.labels, column.named, rows, tco2e, strict=True)
        if label and count
    ]
    return sorted(shares, key=lambda each: -each.share)


def species_checks(project: Project, found: Survey) -> Iterator[Check]:
    shares = species_shares(found)

    def listed(doubt: Doubt, form: str) -> str:
        texts = [
            form.format(label=each.label, name=each.species.common_name, rival=each.rival, share=f"{each.share:.1%}")
            for each in shares
            if each.doubt is doubt
        ]
        more = f"; and {len(texts) - MOST_LISTED:,} more" if len(texts) > MOST_LISTED else ""
        return "; ".join(texts[:MOST_LISTED]) + more

    if clashes := listed(Doubt.COLUMNS_CLASH, "{rival} (read as {name}, {share} of the carbon)"):
        message = (
            f"The two species columns of Trees disagree: {clashes}. "
            "Correct one, or list your own codes on the Species sheet, each with its Substitute."
        )
        yield Check("species-clash", "block", message)
    if codes := listed(Doubt.SEVERAL_MEANINGS, "'{label}' was read as {name} ({share} of the carbon), not {rival}"):
        hint = "" if project_region(project).places else " A Region that names the state or province may settle it."
        yield Check("species-ambiguous", "warning", f"A code could be several species: {codes}. {SETTLE_IT}{hint}")
    if strangers := listed(Doubt.OUT_OF_RANGE, "'{label}' was read as {name} ({share} of the carbon)"):
        place = project_region(project).name
        message = f"By Little's range maps, some species are not native to {place}: {strangers}. {SETTLE_IT}"
        yield Check("species-out-of-range", "warning", message)
    if assumed := listed(Doubt.PROVINCE_ASSUMED, "'{label}' as {name}"):
        province = some_of({each.rival for each in shares if each.doubt is Doubt.PROVINCE_ASSUMED})
        message = f"Short species codes were read by the list of {province}: {assumed}. Set Region to confirm it."
        yield Check("species-province-assumed", "warning", message)
    if unread := listed(Doubt.SECOND_UNKNOWN, "'{rival}' beside '{label}', which was read as {name}"):
        message = f"Some names in the second species column are not known, so were not compared: {unread}. {SETTLE_IT}"
        yield Check("species-not-compared", "warning", message)
