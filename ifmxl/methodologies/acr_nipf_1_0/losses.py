"""What Site events take from stocks that are grown from a cruise."""

from datetime import date

import numpy as np

from ifmxl.inventory.design import area_on, monitoring_days
from ifmxl.methodologies.acr_nipf_1_0.inputs import CLEARING, FIREWOOD, HARVEST, SALVAGE, TERMINATIONS
from ifmxl.methodologies.acr_nipf_1_0.sites import FIREWOOD_TCO2E
from ifmxl.project.model import Project, identities
from ifmxl.project.rules import SiteLoss


def site_losses(project: Project) -> list[SiteLoss]:
    events, sites = project["Site events"], project["Sites"]
    site_ha = dict(zip(identities(sites.values("site")), sites.values("area", "ha"), strict=True))
    rows = events.frame.assign(
        site=identities(events.values("site")),
        area_ha=np.nan_to_num(events.values("area", "ha")),
        stocks=np.nan_to_num(events.values("stocks")),
    )
    found = []
    for row in rows.itertuples():
        day = row.date.date()
        if row.event == FIREWOOD:
            found.append(SiteLoss(date=day, tco2e=max(row.stocks, FIREWOOD_TCO2E.value)))
        elif row.event == SALVAGE:
            found.append(SiteLoss(date=day, tco2e=row.stocks, is_harvest=True))
        elif row.event == CLEARING:
            found.append(SiteLoss(date=day, tco2e=row.stocks, area_ha=0 if row.stocks else row.area_ha))
        elif row.event in TERMINATIONS and not _strata_shrink(project, day):
            area_ha = site_ha.get(row.site, 0)
            found.append(SiteLoss(date=day, tco2e=row.stocks, area_ha=area_ha, is_harvest=row.event == HARVEST))
    return found


def _strata_shrink(project: Project, day: date) -> bool:
    """Whether Restratification takes land out between this day and the end of its reporting period."""
    ends, ordinal = monitoring_days(project), day.toordinal()
    period_end = min(ends[ends >= ordinal], default=ordinal)
    before_ha, after_ha = area_on(project, ordinal - 1), area_on(project, period_end)
    return after_ha < before_ha and not np.isclose(after_ha, before_ha)
