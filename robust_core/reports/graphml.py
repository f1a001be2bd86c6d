"""The flow network as GraphML: an edge for each link and for each flow."""

from xml.etree.ElementTree import Element

from robust_core.formats.markup import add, xml_bytes
from robust_core.model import Plan

_KEYS = {
    "node": {
        **dict.fromkeys(("activity", "label", "group"), "string"),
        **dict.fromkeys(("duration", "start"), "long"),
        "weight": "double",
    },
    "edge": {
        **dict.fromkeys(("kind", "type", "resource"), "string"),
        **dict.fromkeys(("lag", "units"), "long"),
    },
}


def write_graphml(plan: Plan, name: str) -> bytes:
    """Nodes are numbered, as GraphML restricts ids. `start` and `finish` are the pool."""
    project, schedule = plan.project, plan.schedule
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    for owner, keys in _KEYS.items():
        for key, kind in keys.items():
            add(root, "key", None, id=key, for_=owner, **{"attr.name": key, "attr.type": kind})
    graph = add(root, "graph", edgedefault="directed")

    def describe(element: Element, **values: object) -> None:
        for key, value in values.items():
            if value is not None and value != "":
                add(element, "data", value, key=key)

    nodes: dict[str | None, str] = {id: f"n{place}" for id, place in project.index.items()}
    for a in project.activities:
        node = add(graph, "node", id=nodes[a.id])
        describe(node, activity=a.id, label=a.label, group=a.group, weight=a.weight)
        describe(node, duration=a.duration, start=schedule and schedule.start(a.id))
    if plan.allocation is not None:
        for id, start in (("start", 0), ("finish", plan.allocation.schedule.due)):
            describe(add(graph, "node", id=id), label=id.title(), duration=0, start=start)
    for link in project.links:
        edge = add(graph, "edge", source=nodes[link.predecessor], target=nodes[link.successor])
        describe(edge, kind="link", type=link.type, lag=link.lag)
    for supplier, receiver, resource, units in plan.allocation.flows if plan.allocation else ():
        ends = {"source": nodes.get(supplier, "start"), "target": nodes.get(receiver, "finish")}
        describe(add(graph, "edge", **ends), kind="flow", resource=resource, units=units)
    return xml_bytes(root)
