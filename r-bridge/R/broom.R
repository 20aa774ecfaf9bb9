#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' Tidy a fit, as in broom
#'
#' @param x A fit from [selgraph()].
#' @param conf.int Whether to add `conf.low` and `conf.high`.
#' @param conf.level The confidence level.
#' @param ... Must be empty.
#' @return `tidy()` gives one row for each of `coef(x)`, and `glance()` one row for the fit.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' @method tidy selgraph
#' @export
tidy.selgraph <- function(x, conf.int = FALSE, conf.level = 0.95, ...) { # nolint.
  refuse_dots(...)
  table <- ask_fit(x, "parameters", alpha = alpha_of(conf.level))
  if (conf.int) table else table[!startsWith(names(table), "conf.")]
}

#' @rdname tidy.selgraph
#' @method glance selgraph
#' @export
glance.selgraph <- function(x, ...) {
  refuse_dots(...)
  selection <- x$selection
  data.frame(
    method = x$method, cov_type = x$cov_type, nobs = x$nobs, nodes = length(x$nodes),
    edges = sum(x$adjacency) / 2, lam = if (is.matrix(selection$lam)) NA_real_ else selection$lam,
    seed = selection$seed, kkt_residual = selection$kkt_residual
  )
}
