"""Which of the model's stands make up which stratum, with what area, and under which prescription."""

from dataclasses import dataclass, replace

import pandas as pd

from ifmxl.core.names import identity, suggestion
from ifmxl.core.problems import Check, refusal, some_of
from ifmxl.core.units import AREA
from ifmxl.importers.choices import Choices, by_name
from ifmxl.importers.model_runs import RUN, ModelOutput
from ifmxl.project.model import Project, identities
from ifmxl.reading.numbers import parse_number

_AREA_TOLERANCE = 0.01
_AREA_OPTIONS = "--area TOTAL, or --area STAND=AREA for each, or a --project whose Strata names them."


@dataclass(frozen=True, eq=False)
class Stands:
    """`frame` is by stand, with its `stratum` and `hectares` (NaN if nothing gives them)."""

    frame: pd.DataFrame
    checks: tuple[Check, ...] = ()
    shared_by_weight: bool = False  # one area was divided among several stands by the model's weights

    @property
    def has_areas(self) -> bool:
        return bool(self.frame["hectares"].notna().all())

    def require_areas(self) -> None:
        if not self.has_areas:
            raise refusal(
                f"Nothing gives the areas of the stands {some_of(self.frame.index)}.", f"Give {_AREA_OPTIONS}"
            )


def _area_words(project: Project, hectares: float) -> str:
    unit = AREA.usual(project.units)
    return f"{hectares * AREA.factor('ha', unit):,.1f} {unit}"


def find_stands(output: ModelOutput, choices: Choices, project: Project) -> Stands:
    """Areas come from the option, else from the project's Strata, else from the model's own weights."""
    names = pd.Index(output.frame["stand"].unique())
    weights = pd.Series(1.0, names) if output.weights is None else output.weights.reindex(names)
    shared = "equally" if weights.nunique() == 1 else f"by {output.weights_name}"
    if choices.areas or project.has("Strata"):
        stands = (
            _from_option(weights, shared, choices, project) if choices.areas else _from_strata(weights, shared, project)
        )
        return replace(stands, checks=(*stands.checks, *_weight_checks(stands, output, project)))
    if output.weights is None or output.hectares_per_weight is None:
        return _without_areas(names)
    hectares = weights * output.hectares_per_weight
    message = f"Areas are taken from {output.weights_name}: {_area_words(project, hectares.sum())} in all."
    # A total was made with that area; FVS's weight is an area only if whoever set up the run made it one.
    check = Check("import-areas", "note", message)
    if output.unit.hectares:
        sentences = (message, output.weights_doubt, f"If that is wrong, give {_AREA_OPTIONS}")
        check = Check("import-areas", "warning", " ".join(filter(None, sentences)))
    return Stands(pd.DataFrame({"stratum": names, "hectares": hectares}, names), (check,))


def _weight_checks(stands: Stands, output: ModelOutput, project: Project) -> list[Check]:
    """Weights that add up to the area are areas. Others may be counts of plots, which would share it out wrongly."""
    if not stands.shared_by_weight or output.weights is None or not output.weights_doubt:
        return []
    hectares = stands.frame["hectares"]
    if abs(output.weights.sum() * (output.hectares_per_weight or 0) / hectares.sum() - 1) <= _AREA_TOLERANCE:
        return []
    shares = some_of(f"{stand} {_area_words(project, area)}" for stand, area in hectares.items())
    message = (
        f"The area is shared out by {output.weights_name}, but those weights add up to {output.weights.sum():,.1f}, so "
        f"they may not be areas. {output.weights_doubt} They give {shares}. If that is wrong, give --area STAND=AREA "
        "for each stand, or list the stands in Strata."
    )
    return [Check("import-weights", "warning", message)]


def _without_areas(names: pd.Index, *checks: Check) -> Stands:
    return Stands(pd.DataFrame({"stratum": names, "hectares": float("nan")}, names), checks)


def stands_of_totals(output: ModelOutput, choices: Choices, project: Project) -> Stands:
    """Totals are added up as they are, whatever the strata."""
    if choices.areas:
        raise refusal("The model's figures are totals, which already hold their areas.", "Leave out --area.")
    names, stated = pd.Index(output.frame["stand"].unique()), project["Strata"].values("area", "ha").sum()
    if output.weights is None or not stated or abs(output.weights.sum() / stated - 1) <= 1e-3:
        return _without_areas(names)
    message = (
        f"The model's totals are for {_area_words(project, output.weights.sum())}, but Strata has "
        f"{_area_words(project, stated)}. They were imported as they are."
    )
    return _without_areas(names, Check("import-areas", "warning", message))


def _hectares(typed: str, project: Project) -> float:
    unit = AREA.usual(project.units)
    try:
        area = parse_number(typed)
    except ValueError as error:
        raise refusal(f"--area: {error}", f"Give it in {unit}, as a plain number.") from None
    if not area > 0 or "%" in typed:
        raise refusal(f"--area {typed} is no area.", f"Give it in {unit}, above 0.")
    return area * AREA.factor(unit, "ha")


def _matched(typed: str, known: pd.Index, what: str) -> str:
    for name in known:
        if identity(name) == identity(typed):
            return name
    raise refusal(f"The model has no {what} '{typed}'.", suggestion(typed, known))


def _from_option(weights: pd.Series, shared: str, choices: Choices, project: Project) -> Stands:
    typed, names = by_name(choices.areas, "--area"), weights.index
    if "" in typed and len(typed) > 1:
        raise refusal("--area gives both a total and the areas of stands.", "Give one or the other.")
    if "" in typed:
        hectares = weights / weights.sum() * _hectares(typed[""], project)
    else:
        hectares = pd.Series({_matched(name, names, "stand"): _hectares(a, project) for name, a in typed.items()})
    message = f"The area is {_area_words(project, hectares.sum())}"
    message += f", shared {shared} among {len(names):,} stands." if "" in typed and len(names) > 1 else "."
    frame = pd.DataFrame({"stratum": hectares.index, "hectares": hectares})
    checks = (Check("import-areas", "note", message), *_left_out(names, frame, "have no --area"))
    return Stands(frame, checks, shared_by_weight="" in typed and len(names) > 1)


def _from_strata(weights: pd.Series, shared: str, project: Project) -> Stands:
    """A stand is a stratum, or one of its plots, or a part of the project's only stratum."""
    strata, plots, names = project["Strata"], project["Plots"].frame, weights.index
    known = pd.Series(strata.values("stratum"), identities(strata.values("stratum")))
    areas = pd.Series(strata.values("area", "ha"), known.to_numpy())
    of_plot = pd.Series(identities(plots["stratum"]), identities(plots["plot"])).map(known)
    of_plot = of_plot[~of_plot.index.duplicated()]
    of_plot = of_plot.fillna(known.iloc[0]) if len(known) == 1 else of_plot
    stand_ids, checks = pd.Series(identities(names), names), []
    stratum, shared_by_weight = stand_ids.map(known).dropna(), False
    if stand_ids.isin(of_plot.index).sum() > len(stratum):
        stratum, weights = stand_ids.map(of_plot).dropna(), pd.Series(1.0, names)
        checks.append(Check("import-areas", "note", "The model's stands are the plots: each stratum is their mean."))
        if absent := sorted(set(of_plot.index) - set(stand_ids)):
            message = f"The model has no run for the plots {some_of(absent)}. Leaving out a plot biases its stratum."
            checks.append(Check("import-areas", "warning", message))
    elif len(known) == 1 and stratum.empty:
        stratum = pd.Series(known.iloc[0], names)
        message = f"The model's {len(names):,} stands make up the stratum {known.iloc[0]}, weighted {shared}."
        if shared_by_weight := len(names) > 1:
            checks.append(Check("import-areas", "note", message))
    if unmodelled := [name for name in known if name not in set(stratum)]:
        found = f"The model has no stand for the strata {some_of(unmodelled)}; its stands are {some_of(names)}."
        raise refusal(found, "Name the stands as the strata or the plots are named, or add the missing runs.")
    own = weights[stratum.index]
    hectares = own / own.groupby(stratum).transform("sum") * stratum.map(areas)
    frame = pd.DataFrame({"stratum": stratum, "hectares": hectares})
    return Stands(
        frame, (*checks, *_left_out(names, frame, "are not in the project")), shared_by_weight=shared_by_weight
    )


def _left_out(names: pd.Index, frame: pd.DataFrame, why: str) -> list[Check]:
    absent = names.difference(frame.index)
    if absent.empty:
        return []
    return [Check("import-areas", "warning", f"Stands that {why} were left out: {some_of(absent)}.")]


def chosen_runs(frame: pd.DataFrame, stands: Stands, choices: Choices, one_each: bool) -> pd.DataFrame:
    """The rows of the stands in use, under the prescriptions asked for. With `one_each`, one run a stand."""
    frame = frame[frame["stand"].isin(stands.frame.index)]
    # A run of one row serves only to show a stand's stocks before a first cut.
    has_later_years = frame.duplicated(RUN, keep=False)
    frame = frame[has_later_years | ~has_later_years.groupby(frame["stand"]).transform("any")]
    known = pd.Index(frame["prescription"].unique())
    if not one_each:
        wanted = [_matched(name, known, "prescription") for name in choices.prescriptions]
        frame = frame[frame["prescription"].isin(wanted or known)]
        if absent := sorted(set(stands.frame.index) - set(frame["stand"])):
            raise refusal(
                f"None of these prescriptions was run for {some_of(absent)}.", "Add a --prescription that was."
            )
        return frame
    available = frame[RUN].drop_duplicates().groupby("stand")["prescription"].agg(list)
    chosen = available.map(lambda names: names[0] if len(names) == 1 else "")
    places = pd.Index([*stands.frame.index, *stands.frame["stratum"]]).unique()
    for where, name in sorted(by_name(choices.prescriptions, "--prescription").items()):
        place = _matched(where, places, "stand") if where else None
        these = (stands.frame.index == place) | (stands.frame["stratum"] == place) | (place is None)
        chosen[stands.frame.index[these]] = _matched(name, known, "prescription")
    if (chosen == "").any():
        cure = "Choose with --prescription NAME, adding --prescription STAND=NAME for any stand that differs."
        raise refusal(f"The model has several prescriptions: {some_of(known, 30)}.", cure)
    if lacking := [stand for stand, name in chosen.items() if name not in available[stand]]:
        first = lacking[0]
        cure = f"Add --prescription STAND=NAME for each; {first} has {some_of(available[first], 10)}."
        raise refusal(f"There is no run of {chosen[first]} for {some_of(lacking)}.", cure)
    return frame[frame["prescription"] == frame["stand"].map(chosen)]
