"""Export to igraph and NetworkX."""

from numpy.testing import assert_allclose

import selgraph as sg


def test_graphs_go_out_and_come_back(res):
    strengths = res.centrality("NS")["estimate"]
    assert_allclose(res.to_igraph().strength(weights="weight"), strengths)
    assert_allclose([value for _, value in res.to_networkx().degree(weight="weight")], strengths)
    influences = res.centrality("EI")["estimate"]
    assert_allclose(res.to_igraph(signed=True).strength(weights="weight"), influences)
    for graph in (res.to_igraph(), res.to_networkx(), res.adjacency):
        assert sg.simulate.from_graph(graph, seed=1).adjacency.equals(res.adjacency)
    assert sg.simulate.from_graph(res.to_networkx()).communities.equals(res.model.communities)
