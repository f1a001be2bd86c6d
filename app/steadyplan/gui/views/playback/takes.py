"""Which plans are played, and on which run. Nothing here touches a widget."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import robust_core
from robust_core import Options, Plan

if TYPE_CHECKING:
    from robust_core.playback.player import Player
    from robust_core.playback.run import PlayedRun

RUNS = {"typical": "A typical run", "bad": "A bad run (P90)", "random": "A random run"}

Named = tuple[str, Plan]
Cast = Callable[[Options], Sequence[Named]]
"""Gives one plan or two; making the second may take a while."""


@dataclass(frozen=True)
class Take:
    """The same run for each plan. The first plan decides which run is typical or bad."""

    titles: Sequence[str]
    players: Sequence["Player"]
    runs: Sequence["PlayedRun"]
    share_below: float


def casts(plan: Plan, previous: Plan | None) -> dict[str, Cast]:
    """What can be played for this plan, by title."""

    def against(title: str, rival: Callable[[Options], Plan]) -> Cast:
        return lambda options: [("Your plan", plan), (title, rival(options))]

    offers: dict[str, Cast] = {"Your plan alone": lambda _: [("Your plan", plan)]}
    if previous is not None and _is_playable(previous, plan.conditions.breakdowns):
        offers["Against the previous plan"] = against("Previous plan", lambda _: previous)
    if plan.unbuffered is not None:
        offers["Against itself without buffers"] = against(
            "Without buffers", lambda options: robust_core.remove_buffers(plan, options)
        )
    if not plan.conditions.breakdowns:
        offers["Against the first free units"] = against(
            "First free units", lambda options: robust_core.allocate(plan, "artigues", options)
        )
    return offers


def record(cast: Cast, which: str, last: Take | None, options: Options) -> Take:
    """`last` is an earlier take of the same cast, whose simulation is used again."""
    from robust_core.playback.player import BAD, TYPICAL, Player

    if last is None:
        titles, plans = zip(*cast(options), strict=True)
        first = Player(plans[0], options)
        players: Sequence[Player] = [first, *map(first.rival, plans[1:])]
    else:
        titles, players = tuple(last.titles), last.players
    first = players[0]
    if which == "random":
        count = len(first.runs.costs)
        number = ((last.runs[0].number if last else 0) + random.randrange(1, count)) % count
    else:
        number = first.run_at(BAD if which == "bad" else TYPICAL)
    runs = [player.play(number) for player in players]
    return Take(titles, players, runs, first.share_below(number))


def _is_playable(plan: Plan, breakdowns: bool) -> bool:
    if not plan.project.activities or plan.schedule is None or not plan.schedule.is_feasible:
        return False
    if breakdowns:
        return any(resource.mttf for resource in plan.project.resources)
    return plan.allocation is not None
