"""The real data that the studies and benchmarks start from. R supplies some of them."""

import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pooch
import rdata

from selgraph import r

_GITHUB = "https://raw.githubusercontent.com"
_DOWNLOAD_TIMEOUT_SECONDS = 30


@dataclass(frozen=True, kw_only=True)
class PublishedFile:
    """A file that is downloaded once, unless the environment's `variable` names its folder."""

    url: str
    sha256: str
    variable: str

    @property
    def name(self) -> str:
        return self.url.rpartition("/")[2]

    def find(self) -> Path:
        """Return the path of a verified copy."""
        folder = os.environ.get(self.variable)
        if not folder:
            return self._download()

        path = Path(folder).expanduser().resolve() / self.name
        if not path.is_file():
            raise ValueError(
                f"Download {self.url} into the folder {folder}, which has no such file."
            )
        if pooch.file_hash(str(path)) != self.sha256:
            raise ValueError(f"Download {self.url} again. {path} differs from the published file.")
        return path

    def _download(self) -> Path:
        try:
            path = pooch.retrieve(
                self.url,
                known_hash=self.sha256,
                fname=self.name,
                path=pooch.os_cache("selgraph"),
                downloader=pooch.HTTPDownloader(timeout=_DOWNLOAD_TIMEOUT_SECONDS),
            )
        except (OSError, ValueError) as error:
            raise OSError(
                f"Set {self.variable} to a folder that holds {self.name}. "
                f"Could not download {self.url} ({error})."
            ) from None
        return Path(path)


PTSD = PublishedFile(
    url=f"{_GITHUB}/cran/BGGM/ec49f41a84d22e5c5e11698d078922084e36815f/data/ptsd.rda",
    sha256="b7a948018409f4b847a1226c41ab8dc3b32d5b341358c067d2e9fad5612c79a3",
    variable="SELGRAPH_PTSD",
)
NITIME = PublishedFile(
    url=f"{_GITHUB}/nipy/nitime/7f117d6171e00755130fd2772e298477498eca87/nitime/data/"
    "fmri_timeseries.csv",
    sha256="b272a7a8e1981d1b4542e739e5244be41c1bfee8a8d3cd224b87605ec72c2ffd",
    variable="SELGRAPH_NITIME",
)
_BRAINWAVER = f"{_GITHUB}/cran/brainwaver/6f0d05b26b1270a2de63b0c86e36b4e23c1f30d3/data"
_SCANS = {
    "young": PublishedFile(
        url=f"{_BRAINWAVER}/young.rda",
        sha256="70d271228db42f6f94d795e9d2b5649e6d63f36b4305a78fbffd8f534ef6d7b7",
        variable="SELGRAPH_FMRI",
    ),
    "brain": PublishedFile(
        url=f"{_BRAINWAVER}/brain.rda",
        sha256="ff0faa3f26c3622990bd48a6692f8abb05db06f2a203bac1ddd45904ff6e668e",
        variable="SELGRAPH_FMRI",
    ),
    "brainHCP": PublishedFile(
        url=f"{_GITHUB}/cran/multiwave/91a64a51ed2a8b14fe1f7968d0462261abb975c0/data/"
        "brainHCP.RData",
        sha256="4b4f9538f34f42580094aa759579144145e5036151d09364986e9d5a56a83319",
        variable="SELGRAPH_FMRI",
    ),
}


def bfi_with_gaps() -> pd.DataFrame:
    """The 25 personality items of psych::bfi (Revelle)."""
    return r.from_r(r.run("psych::bfi[1:25]")).astype(float)


def bfi() -> pd.DataFrame:
    return bfi_with_gaps().dropna()


def stock_returns() -> pd.DataFrame:
    """Daily log returns of 452 stocks, from huge::stockdata (Zhao, Liu, Roeder and others)."""
    code = "data(stockdata, package = 'huge', envir = environment()); diff(log(stockdata$data))"
    return pd.DataFrame(r.from_r(r.run(code)))


def ptsd() -> pd.DataFrame:
    """20 symptoms of 221 veterans, from BGGM::ptsd (Armour, Fried, Deserno, Tsai and Pietrzak)."""
    workspace = rdata.read_rda(PTSD.find())
    return workspace["ptsd"].astype(float)


def nitime() -> pd.DataFrame:
    """One person's resting-state fMRI, by the NIPY developers: 3 confounds, then 28 regions."""
    return pd.read_csv(NITIME.find())


def resting_scan(name: str) -> pd.DataFrame:
    """One person's resting-state fMRI, from the R packages brainwaver and multiwave (Achard)."""
    (scan,) = rdata.read_rda(_SCANS[name].find()).values()
    return scan.astype(float)


def schools() -> pd.DataFrame:
    """All Californian schools with 100 pupils or more, from survey::apipop (Lumley)."""
    code = "data(api, package = 'survey', envir = environment()); apipop"
    return r.from_r(r.run(code))
