"""Which named risks struck in a run, and whom."""

from typing import NamedTuple

import numpy as np

from robust_core.model import NamedRisk, Schedule
from robust_core.simulation.risk_draws import RiskDraws, hits_of


class Strike(NamedTuple):
    risk: NamedRisk
    impact: float
    """The factor, or the added periods, that was drawn for this run."""
    activities: tuple[str, ...]
    """Those that it hit, in the order of their planned starts."""


def strikes_in(schedule: Schedule, draws: RiskDraws, run: int) -> tuple[Strike, ...]:
    """In the register's order. A risk that found no work to hit is left out."""
    project, hits = schedule.project, hits_of(schedule)
    hits = hits.among(np.argsort(schedule.start_array[hits.nodes], kind="stable"))
    strikes = []
    for place in np.flatnonzero(draws.struck[:, run]).tolist():
        risk = project.live_risks[place]
        ids = tuple(project.activities[node].id for node in hits.nodes[hits.risks == place])
        if ids:
            impact = float(draws.effects[place, run]) + risk.effect.relative
            strikes.append(Strike(risk, impact, ids))
    return tuple(strikes)
