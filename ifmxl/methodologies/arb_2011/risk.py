"""The reversal risk rating, which is ARB's buffer rate (Appendix D, reconstructed)."""

from dataclasses import dataclass

from ifmxl.factors import Factor, read_table
from ifmxl.methodologies.arb_2011.equations import reversal_risk
from ifmxl.methodologies.arb_2011.inputs import RISKS
from ifmxl.project.model import Project


@dataclass(frozen=True)
class Risk:
    name: str
    key: str
    value: float
    default: Factor
    protected: Factor | None  # the default under an easement or on public land, where that differs


@dataclass(frozen=True)
class Rating:
    risks: tuple[Risk, ...]
    is_protected: bool

    @property
    def value(self) -> float:
        return reversal_risk([risk.value for risk in self.risks])

    @property
    def factors(self) -> tuple[Factor, ...]:
        return tuple(factor for risk in self.risks for factor in (risk.default, risk.protected) if factor)


def buffer_is_typed(project: Project) -> bool:
    """Whether every period has a typed rate: the setting, or one by the end of the first period."""
    return project.typed("buffer") or bool(project["Monitoring"].frame["buffer"][:2].notna().any())


def rating_of(project: Project) -> Rating | None:
    """None where the project types its buffer rate and none of the risks."""
    if buffer_is_typed(project) and not any(project.typed(risk.key) for risk in RISKS):
        return None
    is_protected = project.setting("land") == "public" or project.setting("qualified_easement") == "yes"
    defaults, risks = read_table("reversal_risks", __package__).set_index("risk"), []
    for risk in RISKS:
        usual, lowered, source, doubt = defaults.loc[risk.name]
        default = Factor(f"arb_{risk.key}", f"{risk.name}, default", float(usual), "fraction", source, doubt)
        name = f"{risk.name}, with a qualified easement or on public land"
        protected = Factor(f"arb_{risk.key}_protected", name, float(lowered), "fraction", source, doubt)
        value = protected.value if is_protected else default.value
        if project.typed(risk.key):
            value = project.setting(risk.key)
        differs = lowered != usual
        risks.append(
            Risk(name=risk.name, key=risk.key, value=value, default=default, protected=protected if differs else None)
        )
    return Rating(tuple(risks), is_protected)
