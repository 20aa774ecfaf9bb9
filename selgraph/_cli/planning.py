"""`selgraph plan FILE`: power and interval width against the sample size."""

from functools import partial

import pandas as pd

from selgraph import simulate
from selgraph._api.loading import Results, load
from selgraph._cli.arguments import Arguments, pick_given
from selgraph._cli.data import read_communities
from selgraph._cli.output import find_folder, name_figure_files, refuse_existing_files, write_files
from selgraph._cli.settings import read_settings
from selgraph._common.errors import InputError
from selgraph._figures.drawing import Drawing
from selgraph._files.matrix import read_matrix
from selgraph._report import escaping

_TABLE_FILE = "plan.csv"
_FIGURE = "plan"
_STUDY_FLAGS = ("targets", "runs", "alpha", "adjust", "n_jobs")


def run_plan(arguments: Arguments) -> None:
    writes_files = bool(arguments.get("out"))
    if writes_files and "overwrite" not in arguments:  # before the simulation, which is slow
        refuse_existing_files(find_folder(arguments), _list_files(arguments))

    population = _read_population(arguments)
    options = pick_given(arguments, _STUDY_FLAGS) | read_settings(arguments)
    table = simulate.plan(population, arguments["nobs"], **options)
    print(table.to_string(index=False, float_format="{:.3f}".format))
    print(f"Seed: {table.attrs['seed']}", flush=True)

    if writes_files:
        contents = _render_files(table, arguments)
        write_files(find_folder(arguments), contents, optional_names=name_figure_files([_FIGURE]))


def _read_population(arguments: Arguments) -> Results | simulate.Truth:
    """Read FILE as a pilot's saved results, or else as a matrix of partial correlations."""
    path = arguments["file"]
    if path.endswith(".selgraph"):
        if "communities" in arguments:
            raise InputError("Leave out --communities. A pilot's fit has its own communities.")
        return load(path)
    communities = read_communities(arguments)
    return simulate.from_partial_correlations(read_matrix(path), communities=communities)


def _list_files(arguments: Arguments) -> list[str]:
    if "figures" in arguments:
        return [_TABLE_FILE, _name_figure(arguments["figures"])]
    return [_TABLE_FILE]


def _render_files(table: pd.DataFrame, arguments: Arguments) -> dict[str, bytes]:
    contents = {_TABLE_FILE: escaping.encode_csv(table)}
    if "figures" in arguments:
        figure_format = arguments["figures"]
        drawing = Drawing(caption="", draw=partial(simulate.plot_plan, table))
        contents[_name_figure(figure_format)] = drawing.render(figure_format)
    return contents


def _name_figure(figure_format: str) -> str:
    return f"{_FIGURE}.{figure_format}"
