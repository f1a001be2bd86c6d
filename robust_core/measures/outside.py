"""The outside view: when a project will end, going by how real ones did against their plans.

The finish is `start + length × exp(√left × (μ + σZ))`, and never before the status date. `left` is
the share of the length that lies ahead: slips that add up like a random walk spread with its root.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean

from robust_core.errors import InputError
from robust_core.measures.unbuffered_span import unbuffered_span
from robust_core.model import Plan, Project

_PUBLIC_WEIGHT = 20
"""The number of a planner's own projects that count for as much as all the public ones."""


@dataclass(frozen=True)
class ReferenceClass:
    """How past projects ended: the normal law of the logarithm of real over planned length."""

    mean: float
    spread: float
    public_projects: int
    own_projects: int = 0

    @property
    def own_share(self) -> float:
        """How much the planner's own projects count."""
        return self.own_projects / (self.own_projects + _PUBLIC_WEIGHT)

    def factor(self, p: float) -> float:
        """The multiple of its planned length within which the share `p` of projects end."""
        if not 0 < p < 1:
            raise InputError("outside view", f"{p!r} is not between 0 and 1", "Use 0.8 for P80")
        return math.exp(self.mean + self.spread * NormalDist().inv_cdf(p))


GHENT = ReferenceClass(0.076, 0.205, 29)
"""Fitted to projects in the database of Ghent University (Batselier and Vanhoucke 2015)."""


def reference_class(past_projects: Sequence[tuple[float, float]]) -> ReferenceClass:
    """The public class, drawn toward these pairs of a planned and a real length."""
    if not past_projects:
        return GHENT
    logs = [math.log(real / planned) for planned, real in past_projects]
    count, own_mean = len(logs), fmean(logs)
    mean = (_PUBLIC_WEIGHT * GHENT.mean + count * own_mean) / (_PUBLIC_WEIGHT + count)
    # Each group scatters round its own mean: that two firms differ makes neither more erratic.
    squares = _PUBLIC_WEIGHT * GHENT.spread**2 + sum((log - own_mean) ** 2 for log in logs)
    spread = math.sqrt(squares / (_PUBLIC_WEIGHT + count - 1))
    return ReferenceClass(mean, spread, GHENT.public_projects, count)


@dataclass(frozen=True)
class OutsideView:
    """The distribution of a plan's finish, in periods, if it fares as past projects did."""

    start: int
    planned_finish: int
    """Without buffers, and rescheduled from the status date."""
    status_date: int
    """The finish itself once all the work is done; 0 where there is no progress."""
    reference: ReferenceClass

    @property
    def share_left(self) -> float:
        """Of the length from `start` to `planned_finish`, the share that lies ahead."""
        ahead = self.planned_finish - max(self.start, self.status_date)
        return ahead / (self.planned_finish - self.start) if ahead > 0 else 0.0

    def quantile(self, p: float) -> float:
        """The finish that holds with the chance `p`, such as 0.8."""
        factor = self.reference.factor(p) ** math.sqrt(self.share_left)
        finish = self.start + (self.planned_finish - self.start) * factor
        return float(max(finish, self.status_date))

    def chance_by(self, period: float) -> float:
        """The chance that all the work is done by then."""
        if not self.share_left:
            return float(period >= self.planned_finish)
        if period <= self.start or period < self.status_date:
            return 0.0
        factor = (period - self.start) / (self.planned_finish - self.start)
        law = NormalDist(self.reference.mean, self.reference.spread)
        return law.cdf(math.log(factor) / math.sqrt(self.share_left))


def outside_view(plan: Plan) -> OutsideView:
    """When the plan will finish if it fares as real projects did. It simulates nothing.

    A plan whose starts work needs no compiled code, and is quick enough to follow a drag.
    """
    project = plan.project
    start, finish = unbuffered_span(plan)
    now = min(project.status_date or 0, finish)
    return OutsideView(start, finish, now, reference_class(project.past_projects))


def shows_outside_view(project: Project) -> bool:
    """Whether the window, the terminal and the reports give the outside view.

    They do for all but benchmark instances. These are known by what they hold, which survives
    saving in any format: numbered jobs and resources, in periods of no known length.
    """
    if not project.activities:
        return False
    if project.past_projects or project.calendar is not None or project.period != "period":
        return True
    jobs = sum(a.id.isdigit() and a.name == f"Job {a.id}" for a in project.activities)
    numbered = [bool(re.fullmatch(r"R[0-9]+", resource.id)) for resource in project.resources]
    # An instance's job 1 is a dummy, and is dropped.
    looks_generated = all(numbered) if numbered else "1" not in project.index
    return not (looks_generated and 2 * jobs > len(project.activities))
