"""An allocation's flows, placed on a plane."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from robust_core import Flow, Plan
from robust_core.wording.phrases import is_named
from steadyplan.gui.views.network.layering import lay_out

START, FINISH = 0, 1
"""The pool's two nodes. Activities follow them."""
_GUTTER = 62


@dataclass(frozen=True)
class Arc:
    tail: int
    head: int
    flows: list[Flow]
    is_linked: bool
    """The two are linked anyway, so the hand-off adds no risk."""
    points: list[tuple[float, float]]
    """Where it leaves, each layer that it passes through, and where it arrives."""

    @property
    def ends(self) -> tuple[str | None, str | None]:
        return self.flows[0].supplier, self.flows[0].receiver


class Diagram:
    """It touches nothing of Qt, and is built off the UI thread."""

    def __init__(
        self, plan: Plan, resource: str | None, line: int, passing: frozenset[str] | None = None
    ) -> None:
        """Of one resource or all, to and from the `passing` activities, in type `line` high."""
        self.plan, project = plan, plan.project
        flows = [f for f in plan.require_allocation().flows if resource in (None, f.resource)]
        if passing is not None:
            flows = [flow for flow in flows if flow.supplier in passing or flow.receiver in passing]
        self.passing = passing
        ends = (*(flow.receiver for flow in flows), *(flow.supplier for flow in flows))
        self.ids = ["", "", *dict.fromkeys(filter(None, ends))]
        self.is_named = any(map(is_named, project.nodes))
        longest = min(max(map(len, self.ids)), 12)
        self.width = 5.4 * line if self.is_named else line * max(2.9, 1 + longest / 2)
        self.height = 3 * line + 6 if self.is_named else line + 16
        number: dict[str | None, int] = {id: node for node, id in enumerate(self.ids)}
        bundles = defaultdict(list)
        for flow in flows:
            bundles[number.get(flow.supplier, START), number.get(flow.receiver, FINISH)].append(
                flow
            )
        self.joined = {node for pair in bundles for node in pair}
        """A filter may leave the pool without arcs."""
        layout = lay_out(len(self.ids), list(bundles), self.height + 34, line * 1.3)
        xs, ys = layout.layers * (self.width + _GUTTER), layout.heights
        self.centres = np.column_stack((xs, ys))[: len(self.ids)]
        self.extent = (
            -self.width,
            float(ys.min()) - self.height,
            float(xs.max()) + 2 * self.width,
            float(np.ptp(ys)) + 2 * self.height,
        )
        strict = zip(project.open_links, project.arrays.strict, strict=True)
        linked = {(link.predecessor, link.successor) for link, is_strict in strict if is_strict}
        leaving, arriving = (self._ports(layout.routes, ys, end) for end in (0, -1))
        self.arcs = []
        for arc, ((tail, head), route) in enumerate(zip(bundles, layout.routes, strict=True)):
            points = [
                (float(xs[tail]) + self.width / 2, leaving[arc]),
                *zip(xs[route[1:-1]].tolist(), ys[route[1:-1]].tolist(), strict=True),
                (float(xs[head]) - self.width / 2, arriving[arc]),
            ]
            is_linked = (self.ids[tail], self.ids[head]) in linked
            self.arcs.append(Arc(tail, head, bundles[tail, head], is_linked, points))
        corners = [np.array(arc.points) for arc in self.arcs]
        self.boxes = np.array([[*c.min(axis=0), *c.max(axis=0)] for c in corners]).reshape(-1, 4)
        # An arc's label stands in the first layer that it passes, where it has room; else half way.
        self.labels = np.array([c[1] if len(c) > 2 else c.mean(axis=0) for c in corners])

    def _ports(self, routes: list[list[int]], ys: np.ndarray, end: int) -> dict[int, float]:
        """Spread the arcs over the side of their node, in the order that they fan out."""
        fans = defaultdict(list)
        for arc, route in enumerate(routes):
            fans[route[end]].append((ys[route[1 if end == 0 else -2]], arc))
        return {
            arc: float(ys[node]) + (self.height - 4) * ((rank + 0.5) / len(fan) - 0.5)
            for node, fan in fans.items()
            for rank, (_, arc) in enumerate(sorted(fan))
        }
