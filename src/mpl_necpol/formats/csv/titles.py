"""What titles and other headings say of an angle whose own heading is just that."""

import re

from ...errors import warn
from . import statements
from .cells import called
from .columns import Plan

_KIND = re.compile(
    r"\b(azimuth|elevation|phi|horizontal(?= plane| cut))(?:al)?"
    r"[ -](?:pattern|plot|cut|sweep|scan|plane)\b(?![\s=:]*[-+]?\d)"
    r"|\bvs\.? (azimuth|elevation|phi)\b"
)


def with_kind_of_angle(plan: Plan) -> Plan:
    """Return the plan with a lone angle as the azimuth, if some words say so."""
    angles = plan.having("angle")
    if len(angles) != 1 or plan.having("phi") or angles[0].position in plan.names:
        return plan
    text = statements.plain("\n".join(plan.layout.titles))
    kinds = {"".join(found) for found in _KIND.findall(text)}
    for column in plan.having("level"):
        kinds |= {"azimuth", "elevation"}.intersection(column.words)
        kinds |= {"horizontal"}.intersection(column.words if column.is_plane else ())
    if not kinds and "turntable" in angles[0].words:
        kinds = {"azimuth"}
    is_plane = "phi" in plan.layout.stated(plan.layout.titles) or any(
        "phi" in dict(one.stated) for one in plan.columns
    )
    if "elevation" in kinds:
        option = plan.option({angles[0].position: "elevation"})
        cause = f"{called(angles[0])} may count from the zenith or from the horizon"
        if len(kinds) > 1 or re.search(r"azimuth(?: angle)?\s*[=:]", text):
            raise plan.refusal(
                f"{cause}. For the horizon", {angles[0].position: "elevation"}
            )
        warn(
            f"{plan.file}: {cause}, and is taken as θ. For the horizon, use {option}; "
            "to confirm θ, name it 'theta'"
        )
    elif kinds and not is_plane:
        azimuth = angles[0]._replace(role="phi")
        return plan._replace(
            columns=[azimuth if c in angles else c for c in plan.columns]
        )
    return plan
