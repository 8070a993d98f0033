"""VM0003's two ways to wood products: the 1605(b) method by region, and Winjum's by product class."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from ifmxl.core.problems import Check, InputError, Problem, refuse
from ifmxl.factors import Factor
from ifmxl.project.model import Project
from ifmxl.project.schema import Field
from ifmxl.wood.regions import is_known_place, mill_region, outside_contiguous_states, regional_fractions
from ifmxl.wood.storage import NE343, Logs, Mix, OwnStorageRules, Part, Storage, factor_key, typed_mix

# name: other names for it
WINJUM_PRODUCTS = {
    "Sawnwood": (),
    "Wood-based panels": ("Woodbase panels", "Panels"),
    "Other industrial roundwood": (),
    "Paper and paperboard": ("Paper",),
    "Other": ("Fuel", "Fuelwood"),
}
WINJUM_WASTE = {"developed": 0.19, "developing": 0.24}

METHOD = Field(
    "Wood products method",
    "choice",
    "1605(b), for the 48 contiguous states only, or Winjum, for anywhere.",
    choices=("1605(b)", "Winjum"),
    default="1605(b)",
)
CLIMATE = Field(
    "Forest region",
    "choice",
    "For the Winjum method's oxidised fractions.",
    choices=("boreal", "temperate", "tropical"),
)
COUNTRY = Field("Country class", "choice", "For the Winjum method's wood waste.", choices=("developed", "developing"))


@dataclass(frozen=True)
class Roundwood:
    """A series of the 1605(b) table. Its fractions are of the logs delivered, so they hold the mill's losses."""

    region: str
    wood_type: str
    log_class: str

    def __str__(self) -> str:
        return f"{self.region} {self.wood_type} {self.log_class}"

    def after_100_years(self, pool: str, words: str) -> Factor:
        row = regional_fractions(self.region, self.wood_type, self.log_class)
        return Factor(
            factor_key(pool, str(self)),
            f"{self}: {words} after 100 years",
            float(row[pool]),
            "share of roundwood",
            f"1605(b) Table 1.6 ({NE343})",
            row["storage_doubt"],
        )


class RoundwoodRules(OwnStorageRules):
    """Each version gives the fractions of both methods."""

    @abstractmethod
    def roundwood_part(self, logs: Roundwood, project: Project | None = None) -> Part:
        """By the 1605(b) method. A cell function has no project."""

    @abstractmethod
    def winjum_part(self, product: str, forest_region: str) -> Part:
        """Of the carbon left after the mill's waste."""

    def is_regional(self, project: Project) -> bool:
        return project.setting(METHOD.key) == "1605(b)"

    def storage(self, project: Project, logs: Logs) -> Storage:
        if self.is_regional(project):
            roundwood = Roundwood(
                mill_region(project, otherwise="use the Winjum method"), logs.wood_type, logs.log_class
            )
            return Storage(1.0, Mix(f"1605(b): {roundwood}", (self.roundwood_part(roundwood, project),)))
        refuse(project.missing(CLIMATE.key, COUNTRY.key))
        mix = typed_mix(project, logs, lambda product: self.winjum_part(product, project.setting(CLIMATE.key)))
        if mix is None:
            found = f"The Winjum method needs the product classes of the {logs.wood_type} {logs.log_class}".rstrip()
            cure = "Give their shares here, or a Product in Harvests."
            raise InputError([Problem("Product shares", "", f"{found}.", cure)])
        country = project.setting(COUNTRY.key)
        left = Factor(
            factor_key("mill"),
            f"Left after wood waste, {country} country",
            1 - WINJUM_WASTE[country],
            "share of delivered carbon",
            f"{self.section}, Eq. 32: 1 - WW, which is {WINJUM_WASTE[country]}",
        )
        return Storage(left.value, mix, left)

    def storage_checks(self, project: Project) -> Iterator[Check]:
        if not self.is_regional(project):
            return
        if project.has("Product shares") or (project["Harvests"].frame["product"] != "").any():
            message = "The 1605(b) method goes by region and log class, so the product classes typed were not used."
            yield Check("wood-shares-unused", "note", message, self.section)
        region = project.setting("region") or ""
        only = "The 1605(b) method is only for the 48 contiguous states"
        if outside_contiguous_states(region):
            yield Check("wood-method", "block", f"{only}, not {region}. Use the Winjum method.", self.section)
        elif region and not is_known_place(region):
            message = f"{only}, and ifmxl cannot tell that '{region}' is in one. Elsewhere, use the Winjum method."
            yield Check("wood-method", "warning", message, self.section)
