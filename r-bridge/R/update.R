# Refits with changed arguments, from the call that a fit keeps.

# Stands in a kept call where the data were. Saved fits hold this name, so it must not change.
data_placeholder <- quote(rows_not_kept)

#' Refit with other arguments
#'
#' Repeats the call that made a fit, with changes. The refit keeps the fit's seed, so that only what
#' you change differs. Other data get a new seed, unless the call names one. A drawn seed is not
#' carried to or from a method that needs none. Trying settings until a result appears voids the
#' intervals.
#'
#' @param object A fit from [selgraph()] or [selgraph_groups()].
#' @param formula. Changes to the formula, as in [update.formula()]. A fit that was made from a
#'   table counts as having the formula `. ~ 1`.
#' @param ... Arguments of [selgraph()] or [selgraph_groups()] to change or add, by their full
#'   names. `NULL` puts one back to its default.
#' @param evaluate Whether to refit, or only to return the new call.
#' @return The new fit or, with `evaluate = FALSE`, its call.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' update(fit, method = "fission")
#' update(selgraph(quakes), method = "edgewise")
#' update(fit, . ~ . + advance) # advance becomes a covariate
#' @importFrom stats update
#' @export
update.selgraph <- function(object, formula., ..., evaluate = TRUE) { # nolint.
  call <- object[["call"]]
  if (is.null(call)) {
    refuse("Call selgraph() anew. This fit was not made by a call in R, so it cannot be updated.")
  }
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  changed_names <- pad_names(names(changes), count = length(changes))
  if (!all(nzchar(changed_names))) {
    refuse("Name the arguments to change, as in method = \"fission\".")
  }

  has_formula <- !is.null(call$data) || !is.null(object$formula_text)
  data_arguments <- c("x", "data", "subset")
  if (has_formula && is.null(call$data)) { # the variables are those of a svydesign object
    data_arguments <- c(data_arguments, "design")
  }
  if (!missing(formula.)) {
    if (!has_formula) { # a table is the formula . ~ 1
      call$data <- call$x
      call$x <- quote(. ~ 1)
    }
    call <- change_formula(call, changes = formula., scope = parent.frame())
  }
  has_new_data <- any(data_arguments %in% changed_names)
  can_pass_seed <- is.null(call$seed) && !has_new_data && needs_seed(object)
  if (can_pass_seed && refit_draws_seed(changes, scope = parent.frame())) {
    call$seed <- object$selection$seed
  }
  arguments <- utils::modifyList(as.list(call)[-1], changes)
  refuse_placeholders(arguments)

  call <- as.call(c(call[[1]], arguments))
  if (evaluate) eval(call, envir = parent.frame()) else call
}

#' @rdname update.selgraph
#' @export
update.selgraph_groups <- update.selgraph

# For a fit that needed a seed: whether its refit with these `changes` needs one too.
refit_draws_seed <- function(changes, scope) {
  new_method <- eval(changes[["method"]], envir = scope)
  is.null(new_method) || draws_seed(new_method)
}

refuse_placeholders <- function(arguments) {
  placeholders <- Filter(function(value) identical(value, data_placeholder), arguments)
  if (length(placeholders) > 0) {
    refuse("Pass ", names(placeholders)[1], " again. A fit holds no raw data.")
  }
}

# do.call() writes values into the call, where they would be saved with the fit.
remove_data_from_call <- function(call) {
  data_arguments <- c("x", "data", "subset", "clusters", "groups", "paired", "design")
  for (name in intersect(data_arguments, names(call))) {
    value <- call[[name]]
    if (is.language(value)) {
      attributes(value) <- NULL # a formula's environment could hold the rows
    } else if (length(value) > 1 && !names_only_columns(value)) {
      value <- data_placeholder
    }
    call[name] <- list(value) # [[<- would delete an argument that is NULL
  }
  call
}

# Returns the call with `changes` made to its formula, as by update.formula().
change_formula <- function(call, changes, scope) {
  formula <- eval(call$x, envir = scope)
  is_one_sided <- length(formula) == 2
  if (is_one_sided) {
    formula[[3]] <- 1 # ~ a + b becomes a + b ~ 1
  }
  call$x <- stats::update.formula(formula, changes)
  call
}
