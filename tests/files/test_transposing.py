"""Tables with genes or metabolites in rows, and with annotations beside their samples."""

import gzip

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._data.provenance import Log

SAMPLES = [f"donor{n}" for n in range(12)]
GENES = pd.DataFrame(
    np.random.default_rng(0).normal(9, 1, (6, 12)).round(2),
    pd.Index([f"g{n}" for n in range(6)], name="gene"),
    SAMPLES,
)
WRITERS = [pd.DataFrame.to_csv, pd.DataFrame.to_parquet]


def series_matrix(table, ending="!series_matrix_table_end\n"):
    description = [
        '!Series_summary\t"Some donors; their "resting" cells, at 4 times"',
        "",
        "\t".join(["!Sample_title", *(f'"{name}, at rest"' for name in SAMPLES)]),
        "\t".join(["!Sample_data_row_count", *['"6"'] * len(SAMPLES)]),
        "!series_matrix_table_begin",
    ]
    return "\n".join(description) + "\n" + table.rename_axis("ID_REF").to_csv(sep="\t") + ending


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    "names",
    [
        ["Chr", "Start", "End", "Strand", "Length"],
        ["gene_length", "effective_length", "width", "GC content (%)", "ENTREZID"],
        ["row m/z", "Retention time (min)", "mzmed", "RT"],
        ["baseMean", "log2FoldChange", "lfcSE", "pvalue", "padj", "adj.P.Val"],
        ["Mean", "Average", "Max", "row.min", "Grand Total", "SD", "Variance"],
    ],
)
def test_known_annotations_are_left_out_and_named(read, silence, write, names):
    table = read(write(GENES.assign(**dict.fromkeys(names, np.arange(6) + 7))), transpose=True)
    assert list(table.index) == SAMPLES
    assert_allclose(table, GENES.T)
    (note,) = Log.from_frames([table]).list_notes(list(table))
    assert all(repr(name) in note for name in names)


@pytest.mark.parametrize("write", WRITERS)
def test_other_columns_on_another_scale_get_a_warning(read, write):
    annotated = GENES.assign(purity=np.linspace(0.3, 0.6, 6))
    annotated.insert(3, "span", np.arange(6) * 310 + 900)
    with pytest.warns(sg.SelgraphWarning, match="Delete 'span', 'purity' from the file"):
        assert len(read(write(annotated), transpose=True)) == len(SAMPLES) + 2


def test_names_without_a_number_beside_numbered_samples_get_a_warning(read):
    annotated = GENES.assign(Ladung=GENES["donor1"] + 0.1)
    annotated.insert(0, "# AAs", GENES["donor2"].round())
    with pytest.warns(sg.SelgraphWarning, match="rows 2:13, .* '# AAs', 'Ladung'"):
        table = read(annotated.to_csv(), transpose=True)
    assert list(table.index[1:13]) == SAMPLES


@pytest.mark.parametrize(
    "names", ["HeLa A549 MCF7 Jurkat K562 PC3 HT29 U87", "liver lung skin gut eye bone fat CA1"]
)
def test_samples_need_not_be_numbered(read, silence, names):
    table = GENES.iloc[:, :8].set_axis(names.split(), axis=1)
    assert len(read(table.to_csv(), transpose=True)) == 8


@pytest.mark.filterwarnings("ignore:.*code for missing")
def test_libraries_of_different_sizes_are_all_samples(read):
    rng = np.random.default_rng(0)
    for _ in range(30):
        means = np.outer(rng.lognormal(4, 1.5, 8), rng.lognormal(0, 0.7, 40))
        counts = pd.DataFrame(rng.poisson(means * rng.gamma(3, 1 / 3, means.shape)))
        table = read(counts.add_prefix("s").add_prefix("g", axis=0).to_csv(), transpose=True)
        assert not Log.from_frames([table]).remarks


def test_one_number_among_words_makes_no_observation(read):
    annotated = GENES.assign(alias=["ab", "cd", "45352", "ef", "gh", "ij"])
    with pytest.warns(sg.SelgraphWarning, match="'alias' hold no numbers"):
        assert_allclose(read(annotated.to_csv(), transpose=True), GENES.T)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_series_matrix_from_geo_is_read(read, silence, pack):
    table = read(pack(series_matrix(GENES).encode()), transpose=True)
    assert (list(table.index), list(table)) == (SAMPLES, list(GENES.index))
    assert_allclose(table, GENES.T)


def test_a_series_matrix_that_is_untransposed_empty_or_cut_short_is_pointed_out(read):
    with pytest.warns(sg.SelgraphWarning, match="Pass transpose=True"):
        read(series_matrix(GENES.set_axis(range(7890001, 7890007))))
    with pytest.raises(sg.InputError, match="its table is empty"):
        read(series_matrix(GENES[:0]), transpose=True)
    with pytest.raises(sg.InputError, match="cut short"):
        read(series_matrix(GENES, ending=""), transpose=True)
    with pytest.raises(sg.InputError, match="Line 9 has 14 cells"):
        read(series_matrix(GENES).replace("g2\t", "g2\t1\t"), transpose=True)


def test_the_names_of_the_genes_may_stand_after_their_counts(read, silence):
    table = read("s1,s2,s3,gene\n10,12,15,abc\n31,28,40,def\n", transpose=True)
    assert table.to_dict("list") == {"abc": [10, 12, 15], "def": [31, 28, 40]}
