"""The Desikan-Killiany atlas, and the container for data that come with communities."""

from dataclasses import dataclass

import pandas as pd

_REGIONS_BY_LOBE = {
    "frontal": [
        "caudalmiddlefrontal",
        "frontalpole",
        "lateralorbitofrontal",
        "medialorbitofrontal",
        "paracentral",
        "parsopercularis",
        "parsorbitalis",
        "parstriangularis",
        "precentral",
        "rostralmiddlefrontal",
        "superiorfrontal",
    ],
    "parietal": [
        "inferiorparietal",
        "postcentral",
        "precuneus",
        "superiorparietal",
        "supramarginal",
    ],
    "temporal": [
        "bankssts",
        "entorhinal",
        "fusiform",
        "inferiortemporal",
        "middletemporal",
        "parahippocampal",
        "superiortemporal",
        "temporalpole",
        "transversetemporal",
    ],
    "occipital": ["cuneus", "lateraloccipital", "lingual", "pericalcarine"],
    "cingulate": [
        "caudalanteriorcingulate",
        "isthmuscingulate",
        "posteriorcingulate",
        "rostralanteriorcingulate",
    ],
    "insula": ["insula"],
}


def _map_regions_to_lobes() -> dict[str, str]:
    """The lobe of each of the 68 regions, named as in 'insula_L'. The left side comes first."""
    lobes = {}
    for hemisphere in ("L", "R"):
        for lobe, regions in _REGIONS_BY_LOBE.items():
            for region in regions:
                lobes[f"{region}_{hemisphere}"] = lobe
    return lobes


LOBES = _map_regions_to_lobes()


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """Measures of brain regions, with what is known about the regions and the participants.

    `read_freesurfer` and the functions of `selgraph.datasets` return one.

    Attributes
    ----------
    data : DataFrame
        One row for each participant, and one column for each region. Pass it to a model as `data`.
    lobes : Series or None
        Each region's lobe, to pass as `communities`. It is None if the lobes are not known.
    covariates : DataFrame
        The columns that are not regions, such as age, for the same participants. To adjust for
        them, join them to `data` and use a model's `from_formula`.
    description : str
        What was measured, and where the data come from.

    Examples
    --------
    >>> import selgraph as sg
    >>> cortex = sg.datasets.simulate_cortex()
    >>> sg.SelectiveGraphModel(cortex.data, communities=cortex.lobes)
    <SelectiveGraphModel: 68 nodes, 226 observations>
    """

    data: pd.DataFrame
    lobes: pd.Series | None
    covariates: pd.DataFrame
    description: str

    def __repr__(self) -> str:
        n_subjects, n_regions = self.data.shape
        size = f"{n_subjects} subjects x {n_regions} regions"
        return f"<Dataset: {size}; see .data, .lobes and .covariates>\n{self.description}"


def lobes_of(regions: pd.Index) -> pd.Series:
    """The lobe of each region, indexed by region."""
    return pd.Series([LOBES[region] for region in regions], index=regions, name="lobe")
