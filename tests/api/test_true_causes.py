"""A call that cannot work names its true cause."""

import inspect

import pytest

import selgraph as sg

NEED_ROWS = [{"method": "split"}, {"cov_type": "robust"}, {"cov_type": "sandwich"}]


def reload(results, tmp_path):
    results.save(tmp_path / "fit.selgraph")
    return sg.load(tmp_path / "fit.selgraph")


@pytest.mark.parametrize("options", NEED_ROWS)
def test_a_loaded_model_blames_no_covariance_matrix(res, compared_by_sex, options, tmp_path):
    for loaded in (reload(res, tmp_path), reload(compared_by_sex, tmp_path)["f"]):
        with pytest.raises(sg.InputError, match="loaded from saved results") as refusal:
            loaded.model.fit(**options)
        assert "covariance matrix" not in str(refusal.value)


def test_nor_do_its_notes_or_its_bootstrap(model, tmp_path):
    loaded = reload(model.fit("edgewise"), tmp_path)
    with pytest.raises(sg.InputError, match="were loaded from a file"):
        loaded.case_drop(10)
    assert not any("covariance matrix" in note for note in loaded.model.fit(seed=1).notes)


def test_a_covariance_matrix_is_the_cause_also_after_loading(data, tmp_path):
    res = sg.SelectiveGraphModel.from_covariance(data.cov(), 300).fit("edgewise")
    for results in (res, reload(res, tmp_path)):
        with pytest.raises(sg.InputError, match="only their covariance matrix"):
            results.model.fit("split")
        with pytest.raises(sg.InputError, match="only their covariance matrix"):
            results.case_drop(10)


def test_a_misspelt_keyword_gets_the_nearest(data, res, compared_by_sex):
    with pytest.raises(TypeError, match=r"^SelectiveGroupModel.fit\(\).*'lamda'.*mean 'lam'"):
        compared_by_sex.model.fit(lamda=0.1)
    with pytest.raises(TypeError, match=r"^SelectiveGraphModel\(\).*mean 'clusters'"):
        sg.SelectiveGraphModel(data, cluster="a")
    with pytest.raises(TypeError, match=r"^plan\(\).*mean 'runs'"):
        sg.simulate.plan(res, 100, n_runs=3)


def test_no_method_names_a_private_class(res, compared_by_sex):
    for public in (res, res.model, compared_by_sex, compared_by_sex.model):
        for name, _ in inspect.getmembers(type(public), inspect.isfunction):
            if not name.startswith("_"):
                with pytest.raises(TypeError, match=rf"^{type(public).__name__}\.{name}\(\)"):
                    getattr(public, name)(zzz=1)
