# R's standard methods for the fit of one network: summary, print, coef, vcov, confint and nobs.

#' Standard methods for a fit
#'
#' `summary()` shows the settings, the strongest edges and any notes. `coef()`, `vcov()` and
#' `confint()` are by default for the selected entries of the precision matrix and its diagonal. An
#' entry has the opposite sign to its edge, so pass `weights = "pcor"` for partial correlations.
#'
#' @param object,x A fit from [selgraph()].
#' @param level The confidence level, between 0 and 1.
#' @param weights `"pcor"` for partial correlations, or `"precision"` for entries of the precision
#'   matrix. `summary()` by default shows partial correlations, if the fit's method has them.
#' @param max_edges How many of the strongest edges to show.
#' @param parm The names or positions of the coefficients. By default all.
#' @param ... For `summary()` and `confint()`, it must be empty. `as.data.frame()` passes it to
#'   [edge_table()]. The others ignore it.
#' @param row.names,optional,stringsAsFactors Ignored.
#' @return
#' * `summary()` gives a list of the printed `text`, the [edge_table()] of all `edges`, and the
#'   `notes`.
#' * `coef()` gives a vector with names such as `theta[a, b]` or `pcor[a, b]`.
#' * `vcov()` gives its covariance matrix.
#' * `confint()` gives a matrix with the lower and the upper limit of each coefficient. Use it in
#'   place of intervals made from `vcov()`, since an estimate is not normal after selection.
#' * `as.data.frame()` gives the [edge_table()], and so does `coef()` of a summary.
#' * `nobs()` gives the number of observations that were used.
#' * `print()` gives the fit, invisibly.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' summary(fit)
#' cbind(coef(fit, weights = "pcor"), confint(fit, weights = "pcor"))
#' dim(vcov(fit))
#' nobs(fit)
#' @export
summary.selgraph <- function(object, level = 0.95, weights = NULL, max_edges = 20, ...) {
  refuse_dots(...)
  weights <- usable_weights(object, weights)
  text <- ask_fit(object, "summary",
    alpha = level_to_alpha(level), weights = weights, max_edges = max_edges
  )
  edges <- edge_table(object, level = level, weights = weights)
  structure(list(text = text, edges = edges, notes = object$notes), class = "summary.selgraph")
}

#' @export
print.summary.selgraph <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

#' @export
coef.summary.selgraph <- function(object, ...) {
  object$edges
}

#' @rdname summary.selgraph
#' @export
as.data.frame.selgraph <- function(x, row.names = NULL, optional = FALSE, ..., # nolint.
                                   stringsAsFactors = FALSE) { # nolint.
  edge_table(x, ...)
}

#' @rdname summary.selgraph
#' @export
print.selgraph <- function(x, ...) {
  has_covariates <- nobs(x) != x$nobs
  after_covariates <- if (has_covariates) sprintf(" (%d after the covariates)", x$nobs) else ""
  cat(sprintf(
    "selgraph fit (%s): %d nodes, %d edges, %d observations%s%s\n",
    x$method, length(x$nodes), count_edges(x), nobs(x), after_covariates, mention_seed(x)
  ))
  print_notes(x$notes)
  invisible(x)
}

mention_seed <- function(fit) {
  if (needs_seed(fit)) sprintf(", seed %.0f", fit$selection$seed) else ""
}

print_notes <- function(notes) {
  if (length(notes) > 0) {
    is_marked <- startsWith(notes, "Warning: ")
    writeLines(strwrap(ifelse(is_marked, notes, paste("Note:", notes)), exdent = 2))
  }
}

#' @rdname summary.selgraph
#' @export
coef.selgraph <- function(object, ..., weights = "precision") {
  warn_of_dots(...)
  if (identical(weights, "precision")) {
    return(object$coefficients)
  }
  # The request needs an alpha, but its intervals are not used.
  table <- ask_fit(object, "parameters", alpha = 0.05, weights = weights)
  stats::setNames(table$estimate, table$term)
}

#' @rdname summary.selgraph
#' @importFrom stats coef confint nobs vcov
#' @export
vcov.selgraph <- function(object, ..., weights = "precision") {
  warn_of_dots(...)
  labels <- names(coef(object, weights = weights))
  covariance <- ask_fit(object, "cov_params", weights = weights)
  label_matrix(covariance, labels)
}

#' @rdname summary.selgraph
#' @export
confint.selgraph <- function(object, parm, level = 0.95, ..., weights = "precision") {
  refuse_dots(...)
  table <- ask_fit(object, "parameters", alpha = level_to_alpha(level), weights = weights)
  arrange_limits(table, parm, level)
}

# The matrix that confint() gives, from a table with the columns of tidy(). `parm` may be missing.
arrange_limits <- function(table, parm, level) {
  alpha <- level_to_alpha(level)
  limits <- cbind(table$conf.low, table$conf.high)
  percentiles <- 100 * c(alpha / 2, 1 - alpha / 2)
  dimnames(limits) <- list(table$term, paste(percentiles, "%"))
  if (missing(parm)) {
    return(limits)
  }

  if (is.character(parm)) {
    unknown <- setdiff(parm, table$term)
    if (length(unknown) > 0) {
      refuse("Choose from names(coef(fit)). There is no coefficient '", unknown[1], "'.")
    }
  }
  limits[parm, , drop = FALSE]
}

#' @rdname summary.selgraph
#' @export
nobs.selgraph <- function(object, ...) {
  # A fit that an early version saved has no n_rows.
  if (is.null(object$n_rows)) object$nobs else object$n_rows
}
