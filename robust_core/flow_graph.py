"""A plan's links and flows as a networkx graph."""

import networkx

from robust_core.model import Plan

# An id may be any text and networkx refuses None, so the pool's two nodes are tuples.
POOL_START, POOL_FINISH = ("pool", "start"), ("pool", "finish")


def flow_network(plan: Plan) -> networkx.MultiDiGraph:
    """A node for each activity, by id, and an edge for each link and for each flow.

    An edge's `kind` is `link`, with `type` and `lag`, or `flow`, with `resource` and `units`.
    Units come from the node `("pool", "start")` and return to `("pool", "finish")`. A plan that is
    not allocated has only its links.
    """
    project, schedule, allocation = plan.project, plan.schedule, plan.allocation
    graph = networkx.MultiDiGraph(name=project.name)
    for a in project.activities:
        graph.add_node(a.id, label=a.label, group=a.group, weight=a.weight, duration=a.duration)
        if schedule is not None:
            graph.nodes[a.id]["start"] = schedule.start(a.id)
    for link in project.links:
        ends = link.predecessor, link.successor
        graph.add_edge(*ends, kind="link", type=str(link.type), lag=link.lag)
    if allocation is not None:
        graph.add_node(POOL_START, label="Start", duration=0, start=0)
        graph.add_node(POOL_FINISH, label="Finish", duration=0, start=allocation.schedule.due)
        for supplier, receiver, resource, units in allocation.flows:
            source, target = supplier or POOL_START, receiver or POOL_FINISH
            graph.add_edge(source, target, kind="flow", resource=resource, units=units)
    return graph
