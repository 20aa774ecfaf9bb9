"""The real data that the studies and benchmarks start from. R supplies all but AOMIC."""

import pandas as pd

from selgraph import r


def bfi_with_gaps() -> pd.DataFrame:
    """The 25 personality items of psych::bfi (Revelle)."""
    return r.from_r(r.run("psych::bfi[1:25]")).astype(float)


def bfi() -> pd.DataFrame:
    return bfi_with_gaps().dropna()


def stock_returns() -> pd.DataFrame:
    """Daily log returns of 452 stocks, from huge::stockdata (Zhao, Liu, Roeder and others)."""
    code = "data(stockdata, package = 'huge', envir = environment()); diff(log(stockdata$data))"
    return pd.DataFrame(r.from_r(r.run(code)))
