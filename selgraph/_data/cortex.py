"""The Desikan-Killiany atlas, and the container for data that come with communities."""

from dataclasses import dataclass

import pandas as pd

_REGIONS_BY_LOBE = {
    "frontal": "caudalmiddlefrontal frontalpole lateralorbitofrontal medialorbitofrontal "
    "paracentral parsopercularis parsorbitalis parstriangularis precentral "
    "rostralmiddlefrontal superiorfrontal",
    "parietal": "inferiorparietal postcentral precuneus superiorparietal supramarginal",
    "temporal": "bankssts entorhinal fusiform inferiortemporal middletemporal parahippocampal "
    "superiortemporal temporalpole transversetemporal",
    "occipital": "cuneus lateraloccipital lingual pericalcarine",
    "cingulate": "caudalanteriorcingulate isthmuscingulate posteriorcingulate "
    "rostralanteriorcingulate",
    "insula": "insula",
}
LOBES = {
    f"{region}_{side}": lobe
    for side in "LR"
    for lobe, regions in _REGIONS_BY_LOBE.items()
    for region in regions.split()
}


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """Regional measures, with what is known about the regions and the subjects.

    Attributes
    ----------
    data : DataFrame
        One row per subject and one column per region.
    lobes : Series or None
        Each region's lobe, to pass as `communities`.
    covariates : DataFrame
        The columns that are not regions, for the same subjects.
    description : str
    """

    data: pd.DataFrame
    lobes: pd.Series | None
    covariates: pd.DataFrame
    description: str

    def __repr__(self) -> str:
        size = f"{len(self.data)} subjects x {self.data.shape[1]} regions"
        return f"<Dataset: {size}; see .data, .lobes and .covariates>\n{self.description}"


def lobes_of(regions: pd.Index) -> pd.Series:
    return pd.Series([LOBES[region] for region in regions], regions, name="lobe")
