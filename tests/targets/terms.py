"""Hypotheses that the tests of several targets share."""


def edge_terms(res):
    return [f"pcor[{edge.node1}, {edge.node2}]" for edge in res.edges().itertuples()]
