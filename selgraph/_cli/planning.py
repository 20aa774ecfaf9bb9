"""`selgraph plan FILE`: power and interval width against the sample size."""

from pathlib import Path

from selgraph import simulate
from selgraph._api.loading import load
from selgraph._cli.arguments import Arguments, pick_given
from selgraph._cli.export import require_free, write_files
from selgraph._figures.drawing import Drawing
from selgraph._files.matrix import read_matrix
from selgraph._report import escaping


def plan(options: Arguments) -> None:
    path, figures = options["file"], options["figures"]
    names = ["plan.csv", *[f"plan.{figures}"] * bool(figures)]
    if folder := options.get("out"):
        require_free(Path(folder).expanduser(), names, options["overwrite"])
    network = load(path) if path.endswith(".selgraph") else read_matrix(path)
    chosen = pick_given(options, ("targets", "runs", "alpha", "adjust", "seed", "n_jobs", "method"))
    table = simulate.plan(network, options["nobs"], **chosen)
    print(table.to_string(index=False, float_format="{:.3f}".format))
    print(f"Seed: {table.attrs['seed']}", flush=True)
    if folder:
        contents = [escaping.to_csv(table).encode()]
        if figures:
            contents.append(Drawing("", lambda: simulate.plot_plan(table)).render(figures))
        write_files(Path(folder).expanduser(), dict(zip(names, contents, strict=True)))
