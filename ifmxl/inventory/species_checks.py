"""What each species label was read as, how much carbon rests on it, and which readings are in doubt."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ifmxl.core.problems import Check
from ifmxl.inventory.biomass.species import Doubt, Named, Species, look_up
from ifmxl.inventory.regions import project_region
from ifmxl.inventory.survey import Survey
from ifmxl.project.model import Project

SETTLE_IT = "To confirm or change one, list it on the Species sheet with its Substitute."
MOST_LISTED = 12


@dataclass(frozen=True)
class SpeciesShare:
    label: str  # as typed
    named: Named
    rows: int  # of Trees that count
    share: float  # of the trees' carbon, live and dead, over all the inventories

    @property
    def species(self) -> Species:
        return self.named.species


def species_shares(found: Survey) -> list[SpeciesShare]:
    """The greatest share first."""
    if not found.tally:
        return []
    column = found.tally.species
    rows = np.bincount(column.codes, found.tally.counted, len(column.labels))
    tco2e = np.bincount(column.codes, found.tree_tco2e, len(column.labels))
    shares = [
        SpeciesShare(label, named, rows=int(count), share=float(carbon / (tco2e.sum() or 1)))
        for label, named, count, carbon in zip(column.labels, column.named, rows, tco2e, strict=True)
        if label and count
    ]
    return sorted(shares, key=lambda each: -each.share)


def species_checks(project: Project, found: Survey) -> Iterator[Check]:
    """For Trees."""
    doubted = [
        (each.label, each.named, f"{each.species.common_name} ({each.share:.1%} of the carbon)")
        for each in species_shares(found)
    ]
    return _doubt_checks(project, "Trees", doubted)


def sheet_species_checks(project: Project, sheet: str) -> Iterator[Check]:
    """For another sheet that names species."""
    column = look_up(project, project[sheet], [])
    pairs = zip(column.labels, column.named, strict=True)
    return _doubt_checks(project, sheet, [(label, named, named.species.common_name) for label, named in pairs])


def _doubt_checks(project: Project, sheet: str, labels: list[tuple[str, Named, str]]) -> Iterator[Check]:
    """Each label comes with how it was read, and the words that name what it was read as."""

    def listed(doubt: Doubt, form: str) -> str:
        texts = [
            form.format(label=label, name=name, rival=named.rival)
            for label, named, name in labels
            if named.doubt is doubt
        ]
        more = f"; and {len(texts) - MOST_LISTED:,} more" if len(texts) > MOST_LISTED else ""
        return "; ".join(texts[:MOST_LISTED]) + more

    region = project_region(project)
    if clashes := listed(Doubt.COLUMNS_CLASH, "{rival}, so it was read as {name}"):
        message = (
            f"The two species columns of {sheet} disagree: {clashes}. "
            "Correct one, or list your own codes on the Species sheet, each with its Substitute."
        )
        yield Check("species-clash", "block", message)
    if codes := listed(Doubt.SEVERAL_MEANINGS, "'{label}' was read as {name}, not {rival}"):
        hint = "" if region.places else " A Region that names the state or province may settle it."
        message = f"A code in {sheet} could be several species: {codes}. {SETTLE_IT}{hint}"
        yield Check("species-ambiguous", "warning", message)
    if strangers := listed(Doubt.OUT_OF_RANGE, "'{label}' was read as {name}"):
        message = f"By Little's range maps, a species in {sheet} is not native to {region.name}: {strangers}."
        yield Check("species-out-of-range", "warning", f"{message} {SETTLE_IT}")
    if assumed := listed(Doubt.PROVINCE_ASSUMED, "'{label}' as {name}"):
        province = next(named.rival for _, named, _ in labels if named.doubt is Doubt.PROVINCE_ASSUMED)
        message = f"Short species codes in {sheet} were read by the list of {province}: {assumed}."
        yield Check("species-province-assumed", "warning", f"{message} Set Region to confirm it.")
    if unread := listed(Doubt.SECOND_UNKNOWN, "'{rival}' beside '{label}', which was read as {name}"):
        message = f"Some names in the second species column are not known, so were not compared: {unread}. {SETTLE_IT}"
        yield Check("species-not-compared", "warning", message)
