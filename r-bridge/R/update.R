#' Refit with other arguments
#'
#' The refit keeps the fit's seed, so that only what you change differs. Other data get a new seed,
#' unless the call names one. Trying settings until a result appears voids the intervals.
#'
#' @param object A fit from [selgraph()] or [selgraph_groups()].
#' @param formula. Changes to the formula, as in [update.formula()].
#' @param ... Arguments to change or add. `NULL` removes one.
#' @param evaluate Whether to refit, or to return the call.
#' @return The new fit.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' update(fit, method = "fission")
#' update(fit, . ~ . + advance)
#' @importFrom stats update
#' @export
update.selgraph <- function(object, formula., ..., evaluate = TRUE) { # nolint.
  call <- object[["call"]]
  if (is.null(call)) refuse("This fit was not made by a call in R, so it cannot be updated.")
  changes <- match.call(expand.dots = FALSE)$...
  if (length(changes) && !all(nzchar(c(names(changes), "")[seq_along(changes)]))) {
    refuse("Name the arguments to change, as in method = \"fission\".")
  }
  if (!missing(formula.)) call <- with_formula(call, formula., parent.frame())
  if (is.null(call$seed) && !any(c("x", "data", "subset") %in% names(changes))) {
    call$seed <- object$selection$seed
  }
  arguments <- utils::modifyList(as.list(call)[-1], as.list(changes))
  if (length(lost <- Filter(function(value) identical(value, not_kept), arguments))) {
    refuse("A fit holds no rows, so pass ", names(lost)[1], " again.")
  }
  call <- as.call(c(call[[1]], arguments))
  if (evaluate) eval(call, parent.frame()) else call
}

#' @rdname update.selgraph
#' @export
update.selgraph_groups <- update.selgraph

not_kept <- quote(rows_not_kept)

# do.call() writes values into the call, where they would be saved with the fit.
without_rows <- function(call) {
  for (name in intersect(c("x", "data", "subset", "clusters", "groups", "paired"), names(call))) {
    value <- call[[name]]
    if (is.language(value)) attributes(value) <- NULL else if (length(value) > 1) value <- not_kept
    call[name] <- list(value)
  }
  call
}

with_formula <- function(call, changes, scope) {
  if (is.null(call$data)) { # a table is the formula . ~ 1
    call$data <- call$x
    call$x <- quote(. ~ 1)
  }
  old <- eval(call$x, scope)
  if (length(old) == 2) old[[3]] <- 1
  call$x <- stats::update.formula(old, changes)
  call
}
