"""R's data frames, matrices and graphs as input."""

import pytest

import selgraph as sg

pytestmark = pytest.mark.r


def test_a_model_takes_r_data_frames_matrices_and_lists(r):
    frame = r.run("data.frame(a = c(1L, NA, 3L, 9L, 4L), b = c(2.5, 1, 7, 3, 1), f = factor(1:5))")
    with pytest.raises(sg.InputError, match="missing values, in 'a'"):
        sg.SelectiveGraphModel(frame)
    assert sg.SelectiveGraphModel.from_formula("a + b", frame).nobs == 4
    model = sg.SelectiveGraphModel(
        r.run("as.matrix(attitude)"), communities=r.run("list(x = 1:3, y = 4:7)")
    )
    assert model.communities["rating"] == "x"
    assert list(model.communities) == list("xxxyyyy")
    assert sg.SelectiveGraphModel.from_covariance(r.run("cor(attitude)"), 30).nodes == model.nodes


def test_a_simulation_takes_an_r_graph_as_its_truth(r):
    graph = r.run("set.seed(1); igraph::sample_islands(3, 5, 0.5, 1)")
    joined = r.from_r(r.run("igraph::as_adjacency_matrix(graph, sparse = FALSE)", graph=graph))
    assert (sg.simulate.from_graph(graph).adjacency == (joined > 0)).all(axis=None)
