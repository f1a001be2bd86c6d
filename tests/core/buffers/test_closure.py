import itertools

import numpy as np
from hypothesis import given

from robust_core import Options
from robust_core.buffers.closure import UNLIMITED, best_closure, closure_by_parts
from robust_core.methods import Watch
from tests.support.projects import seeds


def random_graph(seed):
    rng = np.random.default_rng(seed)
    nodes, arcs = rng.integers(1, 9), rng.integers(0, 16)
    tails, heads = rng.integers(0, nodes, (2, arcs))
    return rng.integers(-6, 7, nodes), tails, heads, rng.choice((0, 1, 3, UNLIMITED), arcs)


def earnings(chosen, profits, tails, heads, fines):
    return int(profits[chosen].sum()) - sum(fines[chosen[tails] & ~chosen[heads]].tolist())


@given(seeds)
def test_the_closure_is_the_smallest_of_the_best_sets(seed):
    graph = random_graph(seed)
    subsets = map(np.array, itertools.product((False, True), repeat=len(graph[0])))
    best = max(subsets, key=lambda each: (earnings(each, *graph), -each.sum()))
    chosen, total = best_closure(*graph, Watch(Options()))
    assert (chosen.tolist(), total) == (best.tolist(), earnings(best, *graph))


@given(seeds)
def test_by_parts_it_earns_what_it_says_or_more(seed):
    graph = random_graph(seed)
    parts = np.random.default_rng(seed).integers(0, 3, len(graph[0])).astype(np.uint16)
    chosen, total = closure_by_parts(*graph, parts, Watch(Options()))
    assert earnings(chosen, *graph) >= total >= 0
    assert not chosen[parts == 0].any()
