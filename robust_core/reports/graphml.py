"""The flow network as GraphML: an edge for each link and for each flow."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from robust_core.flow_graph import POOL_FINISH, POOL_START, flow_network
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
    # networkx's own writer names its keys d0, d1… and declares only those in use.
    network = flow_network(plan)
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    for owner, keys in _KEYS.items():
        for key, kind in keys.items():
            add(root, "key", None, id=key, for_=owner, **{"attr.name": key, "attr.type": kind})
    graph = add(root, "graph", edgedefault="directed")
    names: dict[object, str] = {POOL_START: "start", POOL_FINISH: "finish"}
    names.update((id, f"n{place}") for id, place in plan.project.index.items())
    for node, values in network.nodes(data=True):
        activity = node if node in plan.project.index else None
        _describe(add(graph, "node", id=names[node]), {"activity": activity, **values})
    for source, target, values in network.edges(data=True):
        _describe(add(graph, "edge", source=names[source], target=names[target]), values)
    return xml_bytes(root)


def _describe(element: Element, values: Mapping[str, object]) -> None:
    for key, value in values.items():
        if value is not None and value != "":
            add(element, "data", value, key=key)
