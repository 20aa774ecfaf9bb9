"""The real data that the studies and benchmarks start from. R supplies bfi and the stocks."""

import os
from pathlib import Path

import pandas as pd
import pooch
import rdata

from selgraph import r

_PTSD_FILE = "ptsd.rda"
_PTSD_URL = (
    "https://raw.githubusercontent.com/cran/BGGM/"
    "ec49f41a84d22e5c5e11698d078922084e36815f/data/ptsd.rda"
)
_PTSD_SHA256 = "b7a948018409f4b847a1226c41ab8dc3b32d5b341358c067d2e9fad5612c79a3"
_DOWNLOAD_TIMEOUT_SECONDS = 30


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
    workspace = rdata.read_rda(find_ptsd_file())
    return workspace["ptsd"].astype(float)


def find_ptsd_file() -> Path:
    """The verified ptsd.rda, which is downloaded once unless SELGRAPH_PTSD names its folder."""
    folder = os.environ.get("SELGRAPH_PTSD")
    if not folder:
        return _download_ptsd_file()

    path = Path(folder).expanduser().resolve() / _PTSD_FILE
    if not path.is_file():
        raise ValueError(f"Download {_PTSD_URL} into the folder {folder}, which has no such file.")
    if pooch.file_hash(str(path)) != _PTSD_SHA256:
        raise ValueError(f"Download {_PTSD_URL} again. {path} differs from the published file.")
    return path


def _download_ptsd_file() -> Path:
    try:
        path = pooch.retrieve(
            _PTSD_URL,
            known_hash=_PTSD_SHA256,
            fname=_PTSD_FILE,
            path=pooch.os_cache("selgraph"),
            downloader=pooch.HTTPDownloader(timeout=_DOWNLOAD_TIMEOUT_SECONDS),
        )
    except (OSError, ValueError) as error:
        raise OSError(
            f"Set SELGRAPH_PTSD to a folder that holds {_PTSD_FILE}. "
            f"Could not download {_PTSD_URL} ({error})."
        ) from None
    return Path(path)
