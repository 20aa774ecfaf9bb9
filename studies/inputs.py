"""The real data that the studies and benchmarks start from. R supplies all but AOMIC."""

import pandas as pd

from selgraph import r


def bfi() -> pd.DataFrame:
    """The 25 personality items of psych::bfi (Revelle), complete rows only."""
    return r.from_r(r.run("na.omit(psych::bfi[1:25])")).astype(float)


def stock_returns() -> pd.DataFrame:
    """Daily log returns of 452 stocks, from huge::stockdata (Zhao, Liu, Roeder and others)."""
    code = "data(stockdata, package = 'huge', envir = environment()); diff(log(stockdata$data))"
    return pd.DataFrame(r.from_r(r.run(code)))
