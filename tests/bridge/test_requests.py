"""Answering R's requests."""

from selgraph._bridge import requests, wire


def test_r_shows_a_forecast_at_once(slow_machine, model, monkeypatch, capsys):
    monkeypatch.setitem(requests._ACTIONS, "fit", lambda: model.fit(seed=1).nobs)
    request = {"action": "fit", "arguments": {}, "is_interactive": False}
    assert wire.decode(requests.answer(*wire.encode(request)))["warnings"] is None
    assert 'Use lam = "sparse"' in capsys.readouterr().err
