"""Nearly the best starts in time that grows linearly, by letting them take fractions of a period.

The starts roll down the cost's gradient with momentum. Each has the weight that waits for it or
with it as its mass, so that all move at a like pace. The rules push back with forces that are kept
from one round to the next (Hildreth's projection), and so need not be met exactly until the end.
"""

import itertools
from typing import NamedTuple

import numpy as np

from robust_core.buffers.shifting import Rules, pushed_on
from robust_core.buffers.slopes import find_slopes, new_tape
from robust_core.buffers.timing import Timing
from robust_core.buffers.warping import Rod
from robust_core.kernels.compiling import lean_kernel
from robust_core.kernels.vector_lanes import LANES, lane_rows
from robust_core.methods import Watch
from robust_core.simulation.railway import event_delays

_ROUNDS = 320
_PACE = 8, 0.04
"""In the first round and the last, as a share of the typical overrun."""
_FRICTION = 0.02, 0.12
_LIGHTEST = 0.02
"""The least mass, as a share of the mean weight."""
_UNSEEN = 1.5
"""How much worse than the worst in the scenarios a delay is taken to get."""
_WARP_EVERY = 8
_WARP_UNTIL = 0.85


class _Bodies(NamedTuple):
    """By node."""

    shifts: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray
    promised: np.ndarray
    prices: np.ndarray
    speeds: np.ndarray
    slopes: np.ndarray
    loads: np.ndarray
    """The weight that has waited for it or with it since the last round, and the rules' force."""
    masses: np.ndarray
    surplus: np.ndarray
    """The forces that nothing has balanced, summed over some rounds."""
    yields: np.ndarray
    """How far a unit of force moves it in this round."""
    anchors: np.ndarray
    """The force with which its bounds and its promise hold it."""


def relaxed(
    timing: Timing, shifts: np.ndarray, watch: Watch, seconds: float, effort: float
) -> np.ndarray:
    """Feasible shifts near the optimum, from `shifts` on. It hurries to end within `seconds`."""
    began = watch.elapsed
    network, nodes, runs = timing.network, len(shifts), timing.overruns.shape[1]
    lowest, highest = timing.lowest, timing.highest
    given = (shifts, lowest, highest, timing.promised, timing.prices)
    bodies = _Bodies(*(each.astype(np.float64) for each in given), *np.zeros((7, nodes)))
    first, befores, afters, offsets = timing.rules
    can_bind = lowest[afters] - highest[befores] < offsets
    rules = Rules(first, befores[can_bind], afters[can_bind], offsets[can_bind])
    forces = np.zeros(len(rules.offsets))
    blocks = [lane_rows(nodes, LANES) for _ in range(max(1, runs // LANES))]
    for number, block in enumerate(blocks):
        timing.overruns.take(number * LANES + np.arange(LANES), 1, block, "wrap")
    tape = new_tape(network)
    spread = float(np.abs(blocks[0]).mean()) or 1.0
    lightest = _LIGHTEST * float(network.weights[:-1].mean() + timing.prices.mean()) or 1.0
    lengths = np.diff(network.planned)[::2] * (lowest < highest)
    rod = Rod(lengths, int(timing.planned[-1]) + timing.leeway, spread)
    for number in itertools.count():
        # The rounds have a head start, so that with time enough the clock changes nothing.
        done = max(number / (effort * _ROUNDS), (watch.elapsed - began) / max(seconds, 1e-9) - 0.05)
        if watch.expired() or done >= 1:
            break
        watch.report("Placing buffers")
        pace, friction = (early * (late / early) ** done for early, late in (_PACE, _FRICTION))
        block = blocks[number % len(blocks)]
        find_slopes(network, block, bodies.shifts, tape, bodies.slopes, bodies.loads)
        _roll(rules, forces, bodies, spread * pace, friction, lightest)
        if rod.stretches > 1 and (number + 1) % _WARP_EVERY == 0 and done < _WARP_UNTIL:
            times, loads = timing.planned + bodies.shifts, bodies.masses
            moves = rod.moves(times, loads, np.abs(bodies.anchors), bodies.surplus / _WARP_EVERY)
            bodies.shifts[:], bodies.surplus[:] = (bodies.shifts + moves).clip(lowest, highest), 0
    return _trimmed(timing, timing.feasible(np.floor(bodies.shifts + 0.5).astype(np.int64)))


def _trimmed(timing: Timing, shifts: np.ndarray) -> np.ndarray:
    """Without the slack that no delay reaches. Momentum carries work with float too far."""
    delays = event_delays(timing.network_at(shifts), timing.overruns).max(axis=1, initial=0)
    needed = np.ceil(_UNSEEN * np.maximum(delays[::2], delays[1::2])).astype(np.int64)
    needed[-1] = 0
    rules = timing.rules._replace(offsets=timing.rules.offsets + needed[timing.rules.befores])
    return pushed_on(rules, timing.planned, np.minimum(shifts, timing.promised.clip(0)), shifts)


@lean_kernel
def _roll(
    rules: Rules, forces: np.ndarray, bodies: _Bodies, pace: float, friction: float, lightest: float
) -> None:
    shifts, lowest, highest, promised, prices = bodies[:5]
    speeds, slopes, loads, masses, surplus, yields, anchors = bodies[5:]
    _, befores, afters, offsets = rules
    for node in range(len(shifts)):
        load, loads[node] = loads[node] + prices[node] + lightest, 0
        # A start that takes on mass slows down, or each collision would add energy.
        speeds[node] *= min(1, masses[node] / load)
        masses[node] = max(load, 0.9 * masses[node] + 0.1 * load)
        yields[node] = pace / masses[node]
        move = (1 - friction) * speeds[node] + yields[node] * (anchors[node] - slopes[node])
        surplus[node] -= (1 - friction) * speeds[node] / yields[node]
        speeds[node] = -shifts[node]
        shifts[node] += move
    for rule in range(len(forces)):
        if forces[rule]:
            loads[afters[rule]] += forces[rule]
            loads[befores[rule]] += forces[rule]
            shifts[afters[rule]] += yields[afters[rule]] * forces[rule]
            shifts[befores[rule]] -= yields[befores[rule]] * forces[rule]
    for sweep in range(2):
        for turn in range(len(forces)):
            rule = turn if sweep else len(forces) - 1 - turn
            before, after = np.uint64(befores[rule]), np.uint64(afters[rule])
            short = offsets[rule] + shifts[before] - shifts[after]
            if short > 0 or forces[rule]:
                more = max(-forces[rule], short / (yields[before] + yields[after]))
                forces[rule] += more
                shifts[after] += yields[after] * more
                shifts[before] -= yields[before] * more
        for node in range(len(shifts)):
            free, pull = shifts[node] - yields[node] * anchors[node], yields[node] * prices[node]
            drawn = min(max(promised[node], free - pull), free + pull)
            shifts[node] = min(max(drawn, lowest[node]), highest[node])
            anchors[node] = (shifts[node] - free) / yields[node]
    for node in range(len(shifts)):
        speeds[node] += shifts[node]
        surplus[node] += speeds[node] / yields[node]
