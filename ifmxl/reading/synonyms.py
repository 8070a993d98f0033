"""The other words that foresters use for our columns and settings, in English and in French."""

from collections.abc import Sequence
from functools import cache

_LIVE = "live|living|vivant|vivants|vivante"
_DEAD = "dead|deadwood|snag|snags|mort|morts|morte"
_POOL = "total standing onsite tree trees arbres carbon carbone stock stocks pool biomass biomasse"
_UNSURE = "uncertainty|uncert|unc|error|precision|ci|incertitude"
_OF_ERROR = "standing tree trees arbres carbon stock pool sampling 90 confidence interval at"
_OF_PRODUCTS = "harvested stored storage carbon in long lived term after 100 yr year years"
_OF_RATE = "rate factor fraction deduction discount contribution taux"
_LABEL = "id name code no num number"
_SMALL_WORDS = {"of", "the", "and", "or", "de", "du", "des", "la"}

# By a field's name, or by its sheet's and its own. A phrase takes its words in any order: one of each group joined
# by bars, and any of those after the plus sign.
_PHRASES = {
    "Year": ("year|years|yr|annee + project projet model simulation calendar no number since from start 0",),
    "Live": (f"{_LIVE} + {_POOL}", f"{_LIVE} above below + ground {_POOL}"),
    "Dead": (f"{_DEAD} + {_POOL} wood bois",),
    "Wood products": (
        f"products|prod|prods|hwp|wp + wood {_OF_PRODUCTS}",
        "produits bois|ligneux + recoltes",
    ),
    "Landfill": (f"landfill|landfills|landfilled|enfouissement + wood products hwp {_OF_PRODUCTS}",),
    "Slash burned": (
        "slash|biomass burned|burnt|burning + logging pile piles carbon",
        "logging slash",
        "remanents|residus brules|brulage",
    ),
    "Harvested": ("harvest|harvested|removals|removed|cut|recolte carbon|carbone + tree trees total",),
    "Live uncertainty": (f"{_LIVE} {_UNSURE} + {_OF_ERROR}",),
    "Dead uncertainty": (f"{_DEAD} {_UNSURE} + {_OF_ERROR} wood bois",),
    "Sampling error": (f"sampling|inventory {_UNSURE} + combined total 90 confidence interval at",),
    "Issued": ("issued|issuance + credits erts vcus arbocs total",),
    "Monitoring Date": (
        "date + reporting report period periode end ending fin measurement measured mesure inventory inventaire suivi",
        "period end|ending|ended + reporting",
        "as",
    ),
    "Name": ("nom + projet", "project|projet + title"),
    "Methodology": ("methodology|methodologie|protocol|protocole + project carbon name",),
    "Start date": ("start|starting|commencement|debut + date project projet",),
    "Buffer": (f"buffer|tampon + pool risk reserve percentage {_OF_RATE}",),
    "Leakage": (f"leakage|fuite|fuites + market percentage {_OF_RATE}",),
    "Units": ("units|unit|unites + system measure measurement mesure",),
    "Biomass method": ("biomass|biomasse method|methode|equations|equation",),
    "Stratum": (f"stratum|strata|strate + {_LABEL}",),
    "Area": ("area|superficie + stratum strate total",),
    "Strata Area": ("size|surface + stratum strate", "acres|hectares|acreage + stratum total"),
    "Plot": (f"plot|placette|parcelle + sample {_LABEL}",),
    "Plots Date": ("date measurement|measured|mesure|survey|sample|sampled|inventaire|cruised",),
    "Plot area": ("area|size|superficie|taille plot|placette",),
    "Species": (f"species|spp|sp|espece|essence + tree fia common scientific {_LABEL}",),
    "DBH": ("dbh|dhp|diam|diameter|diametre + tree", "diameter breast height + at"),
    "Height": ("height|ht|hgt|hauteur + tree total tot totale",),
    "Status": ("status|statut|condition|etat + tree code", "live|alive dead + status", "alive", "l d"),
    "Decay class": ("decay|decomposition + class classe code stage snag", "snag class"),
    "Cull": ("cull|defect|rot|carie + total deduction",),
}


def is_synonym(words: Sequence[str], name: str, sheet: str) -> bool:
    """The sheet's own name may be among the words, as in 'Baseline live'."""
    said = set(words) - _SMALL_WORDS
    return any(said <= allowed and all(said & group for group in groups) for groups, allowed in _phrases(name, sheet))


@cache
def _phrases(name: str, sheet: str) -> list[tuple[list[set[str]], set[str]]]:
    """Each phrase's groups, and every word it allows."""
    parsed = []
    for phrase in (*_PHRASES.get(name, ()), *_PHRASES.get(f"{sheet} {name}", ())):
        needed, _, optional = phrase.partition("+")
        groups = [set(group.split("|")) for group in needed.split()]
        parsed.append((groups, {sheet.lower(), *optional.split()}.union(*groups)))
    return parsed
