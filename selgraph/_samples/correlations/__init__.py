"""The estimators of a correlation matrix: `pearson`, `spearman`, `polychoric` and `fiml`.

Each gives the matrix, and each row's influence on it: the derivative of the matrix in that row's
weight. Robust standard errors are built from the influence. The other modules serve these four.
"""
