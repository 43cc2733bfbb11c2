"""The seasons and the moisture of a site, as AERSURFACE asks for them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...core.landcover.options import DEFAULT_MOISTURE, MOISTURES, MONTH_PARAMETERS
from .. import parameters as p
from ..job import Job
from ..translation import tr

if TYPE_CHECKING:
    from ...core.landcover.climate import Climate


def season_parameters() -> list[p.Parameter]:
    labels = {
        "winter": tr("Months of winter without snow"),
        "snow": tr("Months of winter with lasting snow"),
        "spring": tr("Months of spring"),
        "summer": tr("Months of summer"),
        "autumn": tr("Months of autumn, before frost and harvest"),
    }
    how = tr(
        "Such as 11, 12 or 11-2. Months listed nowhere keep the usual season of the station's hemisphere."
    )
    return [
        p.explained(
            p.flag("SNOW", tr("Lasting snow in winter")),
            tr("Winter months take the values for snow cover, except those listed as without snow."),
        ),
        *(p.explained(p.text(MONTH_PARAMETERS[season], label), how) for season, label in labels.items()),
        p.explained(
            p.flag("ARID", tr("Arid region")),
            tr("Bare land and scrub take AERSURFACE's arid values. It cannot go with snow."),
        ),
    ]


def moisture_parameter() -> p.Parameter:
    return p.explained(
        p.choice("MOISTURE", tr("Surface moisture"), MOISTURES, DEFAULT_MOISTURE),
        tr("Of the modelled period, against the site's own climate. It changes only the Bowen ratio."),
    )


def read_climate(job: Job, moisture: str = DEFAULT_MOISTURE) -> Climate:
    from ...core.landcover.climate import Climate, numbers_round

    months = {
        season: numbers_round(job.text(name) or "", 12, name) for season, name in MONTH_PARAMETERS.items()
    }
    return Climate(job.flag("SNOW"), job.flag("ARID"), moisture, months)
