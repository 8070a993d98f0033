"""The steps of one worked tree, and the measurements that a verifier may type over."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from math import isnan, nan

from ifmxl.core.units import KG_PER_LB, M_PER_FT
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import Stems
from ifmxl.inventory.regions import Site
from ifmxl.layout.terms import Operand, Term, rounded, term, when

CM_PER_IN = 2.54


class Kind(Enum):
    TYPED = auto()
    COEFFICIENT = auto()
    STEP = auto()
    RESULT = auto()


@dataclass(frozen=True)
class Row:
    label: str
    unit: str
    source: str
    kind: Kind
    value: float  # NaN is a blank
    formula: str | None = None


@dataclass(frozen=True)
class Parts:
    """Oven-dry kg of a tree's parts, and which losses are yet to come off."""

    above: dict[str, Term]  # by the names of stems.PARTS; a part that the equation lacks is absent
    roots: Term | None = None
    stem_measured: bool = False  # the volume already allows for a break


@dataclass
class Working:
    """A measurement gets its row when an equation first asks for it. A blank cell counts as 0."""

    species: Species
    site: Site
    tree: Stems  # of one tree
    is_metric: bool
    has_own_height: bool  # false for a broken tree of which only the standing height is known
    typed_rows: dict[str, Row] = field(default_factory=dict)
    rows: dict[str, Row] = field(default_factory=dict)

    def typed(self, key: str, label: str, unit: str, value: float) -> Term:
        self.typed_rows[key] = Row(label, unit, "", Kind.TYPED, float(value))
        return Term(f"{{{key}}}", 0.0 if isnan(value) else float(value))

    def coefficient(self, key: str, label: str, source: str, value: float, unit: str = "") -> Term:
        self.rows[key] = Row(label, unit, source, Kind.COEFFICIENT, float(value))
        return Term(f"{{{key}}}", float(value))

    def coefficients(self, key: str, label: str, source: str, values: Mapping[str, float]) -> dict[str, Term]:
        """By name, leaving out those that are NaN."""
        return {
            name: self.coefficient(f"{key}_{name}", f"{label}: {name}", source, value)
            for name, value in values.items()
            if not isnan(value)
        }

    def numbered(self, key: str, label: str, source: str, letter: str, values: list[float]) -> dict[int, Term]:
        """Coefficients such as b0, b1 and b2, by their number."""
        named = self.coefficients(key, label, source, {f"{letter}{n}": value for n, value in enumerate(values)})
        return {int(name[1:]): coefficient for name, coefficient in named.items()}

    def step(self, key: str, label: str, unit: str, source: str, figure: Operand, kind: Kind = Kind.STEP) -> Term:
        worked = term(figure)
        self.rows[key] = Row(label, unit, source, kind, worked.value, f"={worked.text}")
        return Term(f"{{{key}}}", worked.value)

    def of_species(self, name: str, label: str) -> Term:
        source = "Species" if name in self.species.own else "FIA REF_SPECIES"
        return self.coefficient(f"species_{name}", label, source, getattr(self.species, name))

    def kg(self, lb: Term) -> Term:
        return lb * KG_PER_LB

    def _length(self, key: str, label: str, metres: float) -> Term:
        return self.typed(key, label, *(("m", metres) if self.is_metric else ("ft", metres / M_PER_FT)))

    def _in_feet(self, key: str, label: str, length: Term) -> Term:
        return self.step(f"{key}_ft", f"{label} in feet", "ft", "", length / M_PER_FT) if self.is_metric else length

    @cached_property
    def dbh(self) -> Term:
        return self.typed(
            "dbh", "DBH", *(("cm", self.tree.dbh_cm[0]) if self.is_metric else ("in", self.tree.dbh_in[0]))
        )

    @cached_property
    def dbh_cm(self) -> Term:
        return self.dbh if self.is_metric else self.step("dbh_cm", "DBH in cm", "cm", "", self.dbh * CM_PER_IN)

    @cached_property
    def dbh_in(self) -> Term:
        if not self.is_metric:
            return self.dbh
        return self.step("dbh_in", "DBH in inches", "in", "", rounded(self.dbh / CM_PER_IN, 10))

    @cached_property
    def whole_height(self) -> Term:
        return self._length("height", "Height, as if whole", self.tree.height_m[0] if self.has_own_height else nan)

    @cached_property
    def broken_height(self) -> Term:
        return self._length("broken", "Broken height (blank if whole)", self.tree.broken_height_m[0])

    @cached_property
    def height(self) -> Term:
        used = when(self.whole_height > 0, self.whole_height, self.broken_height)
        return self.step("height_used", "Height, else Broken height", "m" if self.is_metric else "ft", "", used)

    @cached_property
    def height_m(self) -> Term:
        if self.is_metric:
            return self.height
        return self.step("height_m", "Height in metres", "m", "", self.height * M_PER_FT)

    @cached_property
    def height_ft(self) -> Term:
        return self._in_feet("height", "Height", self.height)

    @cached_property
    def stands_ft(self) -> Term:
        standing = when(self.broken_height > 0, self.broken_height, self.height)
        return self.step(
            "stands_ft", "Height that stands", "ft", "", standing / M_PER_FT if self.is_metric else standing
        )

    @cached_property
    def bole_ft(self) -> Term:
        return self._in_feet("bole", "Bole height", self._length("bole", "Bole height", self.tree.bole_height_m[0]))

    @cached_property
    def volume_ft3(self) -> Term:
        m3 = self.tree.volume_m3[0]
        if not self.is_metric:
            return self.typed("volume", "Volume", "ft3", m3 / M_PER_FT**3)
        typed = self.typed("volume", "Volume", "m3", m3)
        return self.step("volume_ft3", "Volume in cubic feet", "ft3", "", typed / term(M_PER_FT) ** 3)

    @cached_property
    def cull_pct(self) -> Term:
        return self.typed("cull", "Cull", "%", self.tree.cull_pct[0])

    @cached_property
    def decay_class(self) -> Term:
        return self.typed("decay", "Decay class", "", self.tree.decay_class[0])

    @cached_property
    def own_density(self) -> Term:
        return self.typed("own_density", "Density ratio (blank: by class)", "", self.tree.density_ratio[0])

    @cached_property
    def stems(self) -> Term:
        return self.typed("stems", "Stems", "", self.tree.stems[0])
