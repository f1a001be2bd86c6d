"""Which named risks strike in each run, how hard, and what that adds to whose duration."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robust_core.model import NamedRisk, Project, Schedule
from robust_core.simulation.laws import key_of, three_point_quantiles
from robust_core.simulation.risk_kernels import draw_effects, lengthen

Subject = Project | Schedule
"""Windows go by a schedule's starts. A bare project counts as planned at its earliest ones."""


def project_of(subject: Subject) -> Project:
    return subject.project if isinstance(subject, Schedule) else subject


class Hits(NamedTuple):
    """An entry for each risk and node that it can hit. A node's factors precede its added times."""

    nodes: np.ndarray
    risks: np.ndarray
    """Places among `Project.live_risks`."""
    rates: np.ndarray
    """For a factor, the share of the node's work that lies in the window. 0 for added time."""
    extents: np.ndarray
    """For a factor, the periods of that work. For added time, the share of the work left."""

    def among(self, chosen: np.ndarray) -> "Hits":
        return Hits(*(column[chosen] for column in self))


@dataclass(frozen=True, eq=False)
class RiskDraws:
    """Both tables go by live risk and run."""

    effects: np.ndarray
    """The factor less 1, or the added periods. 0 where it does not strike."""
    struck: np.ndarray

    def in_runs(self, runs: np.ndarray) -> "RiskDraws":
        return RiskDraws(self.effects.take(runs, axis=1), self.struck.take(runs, axis=1))

    def add_to(self, overruns: np.ndarray, hits: Hits) -> np.ndarray:
        """Changes `overruns`, and gives them back."""
        if len(hits.nodes):
            lengthen(overruns, self.effects, *hits)
        return overruns


def draw_risks(project: Project, cubes: np.ndarray, base: int) -> RiskDraws:
    """A risk's draws depend on its id, not on its place, its targets or the other risks."""
    risks = project.live_risks
    shape = len(risks), int(cubes[-1])
    draws = RiskDraws(np.zeros(shape, np.float32), np.zeros(shape, np.bool_))
    state = np.zeros(1, np.uint64)
    for risk, effects, struck in zip(risks, draws.effects, draws.struck, strict=True):
        # No activity's id has a semicolon, so none shares a risk's draws.
        state[0] = base ^ key_of(f"risk;{risk.id}")
        law = risk.effect
        least, spread = law.optimistic - law.relative, law.pessimistic - law.optimistic
        quantiles = three_point_quantiles(law)
        draw_effects(state, cubes, risk.chance, quantiles, least, spread, effects, struck)
    return draws


def hits_of(subject: Subject) -> Hits:
    project = project_of(subject)
    live, (nodes, risks) = project.live_risks, project.exposed
    arrays = project.arrays
    work = arrays.work[nodes]
    is_factor = np.array([risk.effect.relative for risk in live], np.bool_)[risks]
    shares = np.ones(len(nodes))
    if project.has_risk_windows:
        starts = subject.start_array if isinstance(subject, Schedule) else arrays.earliest_starts
        opens, closes = np.array([_window(risk) for risk in live]).T[:, risks]
        begin, end = starts[nodes], starts[nodes] + work
        within = np.maximum(np.minimum(end, closes) - np.maximum(begin, opens), 0)
        shares = np.where(work, within / np.maximum(work, 1), (opens <= begin) & (end <= closes))
    left = np.ones(len(arrays.work))
    for place in np.flatnonzero(~project.is_waiting).tolist():
        left[place] = min(1, arrays.work[place] / max(1, project.activities[place].duration))
    extents = np.where(is_factor, shares * work, (shares > 0) * left[nodes])
    hits = Hits(nodes, risks, (shares * is_factor).astype(np.float32), extents.astype(np.float32))
    order = np.argsort(2 * nodes + ~is_factor, kind="stable")
    return hits.among(order[extents[order] > 0])


def _window(risk: NamedRisk) -> tuple[float, float]:
    return risk.opens or 0, np.inf if risk.closes is None else risk.closes
