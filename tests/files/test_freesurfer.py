"""FreeSurfer's tables."""

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg

CORTEX = sg.datasets.simulate_cortex(6)


def hemisphere(side):
    table = CORTEX.data.filter(regex=f"_{side[0].upper()}$")
    table = table.rename(columns=lambda name: f"{side}_{name[:-2]}_thickness")
    summaries = {f"{side}_MeanThickness_thickness": table.mean(axis=1), "eTIV": 1.5e6}
    return table.assign(**summaries).rename_axis(f"{side}.aparc.thickness")


@pytest.fixture
def read(tmp_path):
    def read(lh, rh, sep="\t"):
        lh.to_csv(tmp_path / "lh", sep=sep)
        rh.to_csv(tmp_path / "rh", sep=sep)
        return sg.read_freesurfer(tmp_path / "lh", tmp_path / "rh")

    return read


@pytest.mark.parametrize("sep", "\t, ;")
@pytest.mark.parametrize(
    "layout",
    [
        lambda t: t,
        lambda t: t.T,
        lambda t: t.rename(columns=lambda c: c.split("_")[1] if "_" in c else c),
    ],
    ids=["plain", "transposed", "no affixes"],
)
def test_subjects_are_matched_by_id(read, layout, sep):
    brain = read(layout(hemisphere("lh")), layout(hemisphere("rh")[::-1]), sep)
    assert_frame_equal(brain.data, CORTEX.data)
    assert set(brain.covariates) == {"MeanThickness_L", "MeanThickness_R", "eTIV"}
    assert brain.lobes["precuneus_R"] == "parietal"


def test_zeros_and_absent_subjects_are_missing(read):
    lh = hemisphere("lh")
    lh.loc["sim-0002", "lh_insula_thickness"] = 0
    with pytest.warns(sg.SelgraphWarning) as caught:
        brain = read(lh, hemisphere("rh")[:-1])
    assert "sim-0006" in str(caught[0].message)
    assert "'insula_L', for 'sim-0002'" in str(caught[1].message)
    assert list(brain.data.isna().sum(axis=1)) == [0, 1, 0, 0, 0, 34]


@pytest.mark.parametrize(
    ("rh", "message"),
    [
        (hemisphere("lh"), "given as rh"),
        (hemisphere("rh").rename(index=str.upper), "no subject id in common"),
        (pd.concat([hemisphere("rh")] * 2), "repeats 'sim-0001'"),
        (hemisphere("rh").rename(columns=lambda c: c.replace("thickness", "area")), "holds area"),
    ],
)
def test_mismatched_hemispheres_are_refused(read, rh, message):
    with pytest.raises(sg.InputError, match=message):
        read(hemisphere("lh"), rh)


def test_the_first_cell_tells_the_side_and_the_layout(read):
    regions = pd.DataFrame({"G_cuneus": [2.5, 2.6], "S_calcarine": [1.9, 1.8]}, [1001, 1002])
    lh, rh = (regions.rename_axis(f"{side}.aparc.a2009s.thickness") for side in ("lh", "rh"))
    for tables in ((lh, rh), (t.T.rename_axis(t.index.name) for t in (lh, rh))):
        brain = read(*tables)
        assert (brain.data.loc["1002", "S_calcarine_R"], brain.lobes) == (1.8, None)
    with pytest.raises(sg.InputError, match=r"given as lh, but its first cell is 'rh\."):
        read(rh, lh)


@pytest.mark.parametrize(
    ("header", "regions", "rest"),
    [
        (
            "rh.aparc.thickness.T1 rh_insula_thickness.T1 rh_MeanThickness_thickness.T1 eTIV",
            ["insula_R"],
            ["MeanThickness_R", "eTIV"],
        ),
        (
            "lh.Schaefer2018_400Parcels.area lh_7Networks_LH_Vis_1_area lh_WhiteSurfArea_area eTIV",
            ["7Networks_LH_Vis_1_L"],
            ["WhiteSurfArea_L", "eTIV"],
        ),
        (
            "SubjID L_insula_thickavg R_insula_thickavg LThickness",
            ["insula_L", "insula_R"],
            ["LThickness"],
        ),
        ("SubjID Lhippo Ramyg ICV", ["hippo_L", "amyg_R"], ["ICV"]),
        (
            "Measure:volume Left-Putamen Brain-Stem lhCortexVol",
            ["Putamen_L", "Brain-Stem"],
            ["lhCortexVol"],
        ),
    ],
)
def test_one_table_of_any_atlas_is_split_into_regions_and_covariates(
    saved, header, regions, rest, silence
):
    brain = sg.read_freesurfer(saved(f"{header}\n101 2.5 2.6 2.7\n102 2.4 2.3 2.2\n"))
    assert (list(brain.data), list(brain.covariates)) == (regions, rest)
    assert brain.data.loc["102"].iloc[0] == 2.4


def test_longitudinal_ids_name_their_person(read):
    brain = sg.datasets.simulate_cortex(40).data.filter(regex="^(insula|cuneus)")
    brain.index = [f"p{n // 2}_t{n % 2}.long.p{n // 2}" for n in range(40)]
    tables = (brain.filter(like=f"_{s}").rename(columns=lambda c: c[:-2]) for s in "LR")
    brain = read(*tables)
    with pytest.warns(sg.SelgraphWarning, match="40 rows belong to 20.*'person'"):
        sg.SelectiveGraphModel(brain.data)
    model = sg.SelectiveGraphModel(brain.data, clusters=brain.covariates["person"])
    assert model._data.description.design.n_units == 20
