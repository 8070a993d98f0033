"""Whether the evidence bears out the market leakage factor."""

from collections.abc import Iterator

import numpy as np

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.methodologies.vm0003 import leakage as market
from ifmxl.methodologies.vm0003.flows import flow_to_date
from ifmxl.methodologies.vm0003.inputs import MEASURE, MONITORED
from ifmxl.methodologies.vm0003.leakage import SLIGHT_DELAY_YEARS, SLIGHT_FALL, Leakage
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.project.assumptions import Assumption, until_chosen
from ifmxl.project.model import Project, identities
from ifmxl.wood.regions import outside_contiguous_states


def leakage_checks(project: Project, ledger: Ledger[Steps]) -> Iterator[Check]:
    steps = ledger.steps
    leakage, cites = steps.leakage, steps.version.cites
    if project.typed("leakage"):
        yield from _typed_factor(project, steps)
    elif project.setting("no_domestic_leakage") == "yes":
        yield Assumption(
            "leakage-nil",
            "warning",
            "Leakage is 0 on your word that harvests cannot rise elsewhere in the country. Keep the evidence.",
            cites.leakage,
            what="No domestic leakage",
            otherwise="with the factor that the harvests give",
            other_project=lambda: project.with_setting("no_domestic_leakage", "no"),
        )
    else:
        if leakage.forecast["slight"] or leakage.forecast["moderate"]:
            yield from _short_extension(project, steps)
            yield from _typed_fall(project, ledger) if project.typed("harvest_decrease") else _falls(project, steps)
        else:
            yield from _shares(project, steps)
        if not project.typed("harvest_decrease"):
            yield from _readings(project, steps)
    fall = max(leakage.forecast["wood_fall"], leakage.forecast["harvest_fall"])
    if rate(fall) > SLIGHT_FALL:
        message = (
            f"Wood production falls by {fall:.1%}, over 5%, so the owners must show that harvests have "
            "not moved to their other lands (Checklist item 'activity-shifting')."
        )
        yield Check("activity-shifting", "note", message, cites.activity_shifting)


def _at_factor(project: Project, steps: Steps, factor: float, *, id: str, message: str, what: str) -> Assumption:
    return Assumption(
        id,
        "warning",
        message,
        steps.version.cites.leakage,
        what=what,
        otherwise=f"at a leakage factor of {factor:.0%}",
        other_project=lambda: project.with_setting("leakage", factor),
    )


def _under(project: Project, leakage: Leakage, key: str, value: str | None) -> Leakage:
    """The steps with another value of one setting."""
    return market.leakage(project.with_setting(key, value), leakage.strata, leakage.baseline, leakage.expected)


def _typed_factor(project: Project, steps: Steps) -> Iterator[Check]:
    typed, by_rule = project.setting("leakage"), steps.leakage.periods["by_rule"].max()
    if rate(by_rule - typed) > 0:
        message = f"Leakage is typed as {typed:.0%}, but the project's figures support no less than {by_rule:.0%}."
        yield _at_factor(project, steps, by_rule, id="leakage-typed", message=message, what="The typed leakage factor")


def _short_extension(project: Project, steps: Steps) -> Iterator[Check]:
    extension = project.setting("rotation_extension")
    if not steps.leakage.forecast["slight"]:
        if extension < SLIGHT_DELAY_YEARS:
            message = "The text gives no factor for this extension of under 5 years; the 10% of 5 to 10 years is used."
            yield Check("leakage-short-extension", "warning", message, steps.version.cites.leakage)
        return
    if (extension or 0) >= SLIGHT_DELAY_YEARS:
        found = f"rotations are extended by {extension:g}"
    elif _forecast_lags(steps):
        found = "Projection's harvests lag the baseline's by more"
    else:
        return
    factor = market.leakage_factor(False, steps.leakage.forecast["moderate"], steps.leakage.displaced)
    message = f"Leakage is 0 because production is delayed by under 5 years, but {found}. Keep the evidence."
    yield _at_factor(project, steps, factor, id="leakage-delay", message=message, what="A delay of under 5 years")


def _forecast_lags(steps: Steps) -> bool:
    """Whether Projection is ever over 5% short of what the baseline had cut five years earlier."""
    if steps.projection is None or steps.lifetime is None:
        return False
    key = "harvested" if steps.leakage.forecast["both_give_harvests"] else "produced"
    years = np.arange(SLIGHT_DELAY_YEARS, steps.lifetime + 1)
    due = (1 - SLIGHT_FALL) * flow_to_date(steps.years[key], years - SLIGHT_DELAY_YEARS)
    return bool((tonnes(flow_to_date(steps.projection[key], years) - due) < 0).any())


def _typed_fall(project: Project, ledger: Ledger[Steps]) -> Iterator[Check]:
    steps = ledger.steps
    leakage, lifetime = steps.leakage, project.setting("project_lifetime")
    if steps.projection is None and lifetime and (rate(ledger.periods["years_elapsed"]) >= lifetime).any():
        # The lifetime is over, so monitoring alone gives the fall.
        nothing_left = steps.years.loc[:lifetime, list(market.HARVESTS)] * 0.0
        expected = market.expected_harvests(ledger.periods, nothing_left).iloc[-1:]
        baseline = steps.years.loc[:lifetime, list(market.HARVESTS)].sum()
        rows = market.leakage(
            project.with_setting("harvest_decrease", None), leakage.strata, baseline, expected
        ).periods
    else:
        rows = _under(project, leakage, "harvest_decrease", None).periods
    rows = rows[rows["harvest_fall"].notna() & (rate(rows["by_rule"] - leakage.forecast["factor"]) > 0)]
    if len(rows):
        worst = rows.iloc[-1]
        message = (
            f"'Harvest decrease' is typed as {project.setting('harvest_decrease'):.1%}, but the project's figures "
            f"show a fall of {max(worst['harvest_fall'], worst['wood_fall']):.1%}."
        )
        what = "The typed harvest decrease"
        yield _at_factor(project, steps, worst["by_rule"], id="harvest-decrease-typed", message=message, what=what)


def _falls(project: Project, steps: Steps) -> Iterator[Check]:
    """For a low factor that rests on Projection."""
    leakage = steps.leakage
    latest = leakage.periods.iloc[-1]
    if not leakage.forecast["both_give_harvests"]:
        message = (
            "The leakage factor rests on the carbon that stays stored, because Baseline or Projection has no "
            "Harvested. The text compares the timber cut, which can fall by more. Give Harvested on both."
        )
        what = "Wood products stand in for harvests"
        yield _at_factor(project, steps, leakage.displaced, id="leakage-by-stored", message=message, what=what)
    key = "harvested" if latest["both_give_harvests"] else "produced"
    monitored, forecast = latest[f"monitored_{key}"], leakage.forecast[f"left_{key}"] - latest[f"left_{key}"]
    can_catch_up = rate(latest["by_rule"] - leakage.forecast["by_rule"]) <= 0
    if can_catch_up and tonnes(monitored - (1 - SLIGHT_FALL) * forecast) < 0:
        message = (
            f"Harvests to date are behind Projection ({monitored:,.0f} against {forecast:,.0f} tCO2e). The leakage "
            "factor holds only if the years left bring the harvests that are forecast."
        )
        yield Check("leakage-behind", "warning", message, steps.version.cites.leakage)


def _readings(project: Project, steps: Steps) -> Iterator[Check]:
    leakage, section = steps.leakage, steps.version.cites.leakage
    forecast, latest = leakage.forecast, leakage.periods.iloc[-1]
    stored, produced = (_under(project, leakage, MEASURE.key, choice).forecast for choice in MEASURE.choices)
    if stored["by_rule"] != produced["by_rule"]:
        found = (
            f"Wood products fall by {stored['wood_fall']:.1%} as carbon stored, but by {produced['wood_fall']:.1%} as "
            f"wood produced, which gives a leakage factor of {produced['by_rule']:.0%}, not {stored['by_rule']:.0%}."
        )
        other = _other_choice(project, MEASURE.key)
        yield until_chosen(project, MEASURE, other, id="leakage-measure", found=found, section=section)
    if rate(latest["by_rule"] - forecast["by_rule"]) > 0:
        found = (
            "Even with the harvests forecast for the years left, those monitored fall "
            f"{max(latest['harvest_fall'], latest['wood_fall']):.1%} short of the baseline's. That gives a leakage "
            f"factor of {latest['by_rule']:.0%}, not the forecast's {forecast['by_rule']:.0%}."
        )
        other = _other_choice(project, MONITORED.key)
        yield until_chosen(project, MONITORED, other, id="leakage-monitored", found=found, section=section)


def _other_choice(project: Project, key: str) -> str:
    return next(choice for choice in project.methodology.setting(key).choices if choice != project.setting(key))


def _shares(project: Project, steps: Steps) -> Iterator[Check]:
    """For a factor that comes from Merchantable."""
    strata, used, cites = steps.leakage.strata, steps.leakage.displaced, steps.version.cites
    if strata.empty:
        message = (
            f"Nothing shows that a lower leakage factor applies, so the top one of {used:.0%} is used. "
            "Give 'Rotation extension' with a Projection or 'Harvest decrease', or fill in Merchantable."
        )
        yield Check("leakage-assumed", "warning", message, cites.leakage)
        return
    typed, listed = project["Merchantable"].frame, project["Strata"].frame["stratum"]
    if absent := list(listed[~np.isin(identities(listed), identities(strata["stratum"]))]):
        message = f"Merchantable has no row for {some_of(absent)}, so the leakage factor rests on the other strata."
        yield Check("leakage-strata", "warning", message, cites.leakage)
    region = project.setting("region") or ""
    if typed["displacement_share"].isna().any() and outside_contiguous_states(region):
        message = f"The table of forest types is for the 48 contiguous states, not {region}. Type Displacement share."
        yield Check("forest-type-region", "block", message, cites.forest_types)
    if len(derived := strata[typed["project_share"].isna() & (strata["factor"] < market.TO_POORER)]):
        shares = some_of(f"{row.stratum} {row.project_share:.0%}" for row in derived.itertuples())
        message = (
            f"Project share is blank, so it is taken from the latest cruise: {shares}. That counts every species, and "
            "a stem's bark only where the biomass method gives it apart. Type the shares if they should be higher."
        )
        yield Check("merchantable-from-trees", "warning", message, cites.merchantable_share)
    for key, other, name, evidence in (
        ("project_share", "tree_share", "Project share", "the latest cruise"),
        ("displacement_share", "table_share", "Displacement share", "the table of forest types"),
    ):
        by_evidence = market.strata_factors(project, strata.assign(**{key: strata[other].fillna(strata[key])}))
        if rate((factor := market.displaced_factor(by_evidence)) - used) > 0:
            names = some_of(strata["stratum"][by_evidence["factor"] > strata["factor"]])
            message = f"The typed {name} of {names} gives less leakage than {evidence} does. Keep its source."
            yield _at_factor(project, steps, factor, id="merchantable-typed", message=message, what=f"The typed {name}")
