"""Plain versions of the simulation, and brute force over allocations."""

import itertools

from robust_core import Allocation, Flow
from robust_core.simulation.network import baseline_only_links


def plain_run(schedule, hand_offs, durations, railway=True):
    """Real starts and finishes by id, for hand-offs as pairs of ids and real durations by id."""
    project = schedule.project
    dropped = baseline_only_links(schedule)
    start = {
        a.id: schedule.start(a.id) if railway else a.earliest_start for a in project.activities
    }
    finish = {id: start[id] + durations[id] for id in start}
    rules = [(finish, supplier, start, receiver, 0) for supplier, receiver in hand_offs]
    rules += [(start, id, finish, id, durations[id]) for id in start]
    for link in project.links:
        if link not in dropped:
            source, target = (finish if end == "F" else start for end in link.type)
            rules.append((source, link.predecessor, target, link.successor, link.lag))
    for _ in range(2 * len(start) + 2):
        broken = [rule for rule in rules if rule[2][rule[3]] < rule[0][rule[1]] + rule[4]]
        if not broken:
            return start, finish
        for source, before, target, after, lag in broken:
            target[after] = max(target[after], source[before] + lag)
    raise AssertionError("the links and hand-offs loop")


def plain_cost(schedule, hand_offs, durations):
    project = schedule.project
    start, finish = plain_run(schedule, hand_offs, durations)
    late = max(0, max(finish.values()) - schedule.due)
    delays = sum(a.weight * (start[a.id] - schedule.start(a.id)) for a in project.activities)
    return delays + project.due_weight * late


def real_durations(project, overruns, run):
    return {a.id: a.duration + float(overruns[j, run]) for j, a in enumerate(project.activities)}


def hand_offs(allocation):
    return {flow[:2] for flow in allocation.flows if None not in flow[:2]}


def all_allocations(schedule):
    """Every allocation of a tiny schedule."""
    each = [list(_all_flows(schedule, resource)) for resource in schedule.project.resources]
    for flows in itertools.product(*each):
        yield Allocation(schedule, list(itertools.chain(*flows)))


def _all_flows(schedule, resource):
    users = [a for a in schedule.project.activities if resource.id in a.demands]
    users.sort(key=lambda activity: schedule.start(activity.id))

    def extend(place, held, flows):
        if place == len(users):
            yield flows + [Flow(id, None, resource.id, n) for id, n in held.items() if n]
            return
        user, needed = users[place].id, users[place].demands[resource.id]
        free = [id for id in held if id is None or schedule.finish(id) <= schedule.start(user)]
        for taken in itertools.product(*(range(min(held[id], needed) + 1) for id in free)):
            if sum(taken) == needed:
                pairs = list(zip(free, taken, strict=True))
                left = {**held, **{id: held[id] - n for id, n in pairs}, user: needed}
                new = [Flow(id, user, resource.id, n) for id, n in pairs if n]
                yield from extend(place + 1, left, flows + new)

    return extend(0, {None: resource.capacity}, [])
