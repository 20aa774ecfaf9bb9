"""The help of both commands."""

import pytest

from selgraph._cli.main import main
from selgraph._methods import registry
from selgraph._methods.naive import Naive


def read_help(command, capsys):
    """Return the printed help on one line."""
    with pytest.raises(SystemExit):
        main([command, "--help"])
    return " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("command", "flags"), [("fit", ["--offset", "--omega"]), ("plan", ["--offset"])]
)
def test_the_options_for_comparison_come_last(command, flags, capsys):
    ordinary, advanced = read_help(command, capsys).split(" advanced: ")
    assert [word for word in advanced.split() if word.startswith("--")] == flags
    assert not any(flag in ordinary for flag in flags)


@pytest.mark.parametrize("command", ["fit", "plan"])
def test_a_new_method_describes_itself(command, monkeypatch, capsys):
    class Halved(Naive):
        name = "halved"
        help = "intervals of 50% of the length"

    monkeypatch.setattr(registry, "METHODS", [*registry.METHODS, Halved])
    ordinary, advanced = read_help(command, capsys).split("Advanced, for comparison only:")
    assert "fission (data fission)" in ordinary
    assert "halved (intervals of 50% of the length)" in advanced
