import networkx

import robust_core as rc
from tests.support.allocations import DEBLAERE_FIGURE_2, printed

START, FINISH = ("pool", "start"), ("pool", "finish")


def test_deblaeres_flow_network(deblaere):
    plan = deblaere.with_allocation(printed(deblaere.schedule, DEBLAERE_FIGURE_2))
    graph = rc.flow_network(plan)
    assert isinstance(graph, networkx.MultiDiGraph)
    assert [edge["kind"] for edge in graph["1"]["5"].values()] == ["link", "flow"]
    carried = networkx.subgraph_view(graph, filter_edge=lambda *e: "units" in graph.edges[e])
    assert carried.out_degree(START, "units") == carried.in_degree(FINISH, "units") == 10
    assert [carried.in_degree(id, "units") for id in "123456789"] == [5, 3, 2, 4, 3, 4, 2, 3, 5]
    ordered = networkx.transitive_closure(networkx.DiGraph(graph.subgraph(list("123456789"))))
    assert 9 * 8 // 2 - ordered.number_of_edges() == 22  # The paper's flexibility.


def test_a_plan_without_starts_has_its_links(deblaere):
    graph = rc.flow_network(rc.Plan(deblaere.project))
    assert sorted(graph.edges()) == list(map(tuple, ("15", "26", "37", "48", "69")))
    assert "start" not in graph.nodes["1"] and START not in graph


def test_an_activity_may_be_called_start_and_networkx_can_write_the_graph(tmp_path):
    activities = [rc.Activity(id, 2, demands={"R": 1}) for id in ("start", "finish")]
    project = rc.Project(activities, [rc.Link("start", "finish")], [rc.Resource("R", 1)])
    plan = rc.allocate(rc.Plan(project, rc.Schedule(project, [0, 2])), "artigues")
    graph = rc.flow_network(plan)
    assert list(networkx.topological_sort(graph)) == [START, "start", "finish", FINISH]
    networkx.write_graphml(graph, tmp_path / "theirs.graphml")
    rc.save(plan, tmp_path / "ours.graphml")
    theirs, ours = (networkx.read_graphml(tmp_path / f"{n}.graphml") for n in ("theirs", "ours"))
    assert networkx.is_isomorphic(theirs, ours)
    assert dict(ours.nodes("activity")) == {
        "n0": "start",
        "n1": "finish",
        "start": None,
        "finish": None,
    }
