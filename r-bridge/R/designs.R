# The sampling designs that a fit takes as `design`, and their form for Python.
#
# A design is a list that names its Python class. Python checks its values when it meets the data.

#' Time series, panels and surveys
#'
#' Say how the rows were collected, as the `design` of [selgraph()] or [selgraph_groups()]. The
#' penalty, the confidence intervals and the tests then allow for it.
#'
#' * `time_series()` is for rows that follow each other in time, such as one scan or one person's
#'   diary. It assumes that the network stays the same over time. It cannot compare groups.
#' * `panel()` is for the series of many persons. It gives the average network *within* persons,
#'   with confidence intervals for the population of persons.
#' * `survey_design()` gives the network of the population that the weights stand for.
#'
#' Each argument but `lags` is the name of a column, a formula of one column such as `~id`, or one
#' value for each row. A column that is named here is not a node.
#'
#' To leave out scrubbed volumes, or to study a subgroup of a survey, pass all rows and choose with
#' `subset`. The design then still knows every time step and every sampling unit.
#'
#' @section A list of tables:
#' With `panel()` or `time_series()`, the data may be a list of matrices or data frames. By default
#' each is a person of the panel, or a block of the series. An argument may then also have one value
#' for each table, or be a list with a vector for each table. So may `groups`. In a formula, a
#' covariate may be a list with a table of confounds for each.
#'
#' @section Objects of the survey package:
#' What `survey::svydesign()` makes can be the `design`, `x` or `data`. Its weights, and the strata
#' and sampling units of its first stage, are used. Its variables are the data, unless you give
#' others with the same rows. The columns that define it are not nodes. After `subset()`, the
#' sampling units that have no rows left still count, as they do in that package.
#'
#' The finite population correction is used only if there is one stage. Leaving it out of other
#' designs errs toward wider confidence intervals. Calibrated and post-stratified weights are used,
#' but any gain in precision from them is ignored. A message tells you of either. Replicate weights,
#' two-phase designs and those made with `pps` are refused.
#'
#' @param time Each row's time: numbers, dates, date-times or an ordered factor. The rows may then
#'   come in any order. With `lags`, it must count steps in whole numbers, and skip those that were
#'   missed. By default each row is one step after the previous row of its person and block.
#' @param blocks Each row's day or scan. Time may start again in each block, and no lag reaches from
#'   one into the next. Blocks that typically have 50 rows or more get their own means.
#' @param lags With 1, each row is adjusted for the previous one, which gives the contemporaneous
#'   network. A row is left out if its previous one is unknown. Lags need Pearson correlations.
#' @param person Each row's person. It can be left out if the data are a list of tables. A person
#'   with fewer than four usable rows is left out, with a note.
#' @param weights The sampling weights, on any scale. A row with the weight 0 is left out, with a
#'   note. A negative or a missing weight is refused.
#' @param strata Each row's stratum. A stratum with one unit is compared with the mean of the whole
#'   sample, which errs toward wider confidence intervals.
#' @param psu Each row's primary sampling unit, such as a school. Labels count within their stratum.
#'   By default each row is a unit.
#' @param fpc For a sample of one stage that was drawn without replacement: the number of units in
#'   the population of each row's stratum, or the share of them that was sampled.
#' @param x A design.
#' @param ... Ignored.
#' @return A list of class `selgraph_design`. `print()` gives `x`, invisibly.
#' @examplesIf selgraph:::can_run_examples()
#' # The contemporaneous network of daily returns.
#' returns <- diff(log(EuStockMarkets))
#' selgraph(returns, design = time_series(lags = 1), seed = 1)
#'
#' panel(~id, time = ~beep, blocks = ~day)
#'
#' # Each state counts by its population.
#' states <- as.data.frame(state.x77)
#' selgraph(~ Income + Illiteracy + Murder, states, design = survey_design(~Population), seed = 1)
#' @name designs
NULL

#' @rdname designs
#' @export
time_series <- function(time = NULL, blocks = NULL, lags = 0) {
  new_design("TimeSeries",
    labels = list(time = time, blocks = blocks),
    options = list(lags = as_integer_if_whole(lags))
  )
}

#' @rdname designs
#' @export
panel <- function(person = NULL, time = NULL, blocks = NULL, lags = 0) {
  new_design("Panel",
    labels = list(person = person, time = time, blocks = blocks),
    options = list(lags = as_integer_if_whole(lags))
  )
}

#' @rdname designs
#' @export
survey_design <- function(weights, strata = NULL, psu = NULL, fpc = NULL) {
  new_design("Survey", labels = list(weights = weights, strata = strata, psu = psu, fpc = fpc))
}

#' @rdname designs
#' @export
print.selgraph_design <- function(x, ...) {
  title <- tolower(gsub("([a-z])([A-Z])", "\\1 \\2", x$python_class))
  labels <- Filter(Negate(is.null), x$labels)
  details <- c(lapply(labels, describe_labels), lapply(x$options, toString))
  writeLines(c(paste("Sampling design:", title), sprintf("  %s: %s", names(details), details)))
  invisible(x)
}

describe_labels <- function(labels) {
  if (is_column_name(labels)) {
    return(paste("column", encodeString(labels, quote = "\"")))
  }
  paste(length(labels), if (is.list(labels)) "vectors" else "values")
}

# `labels` are the arguments that describe the rows, and `options` are the others.
new_design <- function(python_class, labels, options = list()) {
  fields <- list(
    python_class = python_class,
    labels = Map(read_labels, labels, argument = names(labels)),
    options = options
  )
  structure(fields, class = "selgraph_design")
}

# A formula becomes its column's name, since its environment could hold the rows.
read_labels <- function(labels, argument) {
  if (inherits(labels, "formula")) {
    names_one_column <- length(labels) == 2 && is.name(labels[[2]])
    if (!names_one_column) {
      refuse(
        "Name one column, as in ", argument, " = ~id, or give one value for each row. ",
        argument, " is ", deparse1(labels), "."
      )
    }
    return(as.character(labels[[2]]))
  }
  if (is.data.frame(labels) && ncol(labels) == 1) {
    labels <- labels[[1]]
  }
  if (inherits(labels, "POSIXlt")) as.POSIXct(labels) else labels
}

is_column_name <- function(labels) {
  is.character(labels) && length(labels) == 1
}

list_design_columns <- function(design) {
  as.character(Filter(is_column_name, design$labels))
}

# Whether this is a design that holds nothing of the rows, so that a fit may keep it.
names_only_columns <- function(design) {
  if (!inherits(design, "selgraph_design")) {
    return(FALSE)
  }
  given <- Filter(Negate(is.null), design$labels)
  all(vapply(given, is_column_name, logical(1)))
}

require_design <- function(design) {
  if (!inherits(design, "selgraph_design")) {
    refuse(
      "Pass time_series(), panel(person), survey_design(weights) or a svydesign object as the ",
      "design. It has the class '", class(design)[1], "'."
    )
  }
}

# A ts object is a time series. The user has not asked for that design, so a call that it rules out
# still runs, with a warning. `fit_under` makes the fit under a design, or under none.
fit_ts <- function(fit_under) {
  tryCatch(fit_under(time_series()), selgraph_input_error = function(refusal) {
    fit <- fit_under(NULL)
    text <- paste(
      "Do not report these results. The data are a ts object, but their rows were taken as",
      "independent, so the confidence intervals are too narrow. A fit as a time series was",
      "refused:", conditionMessage(refusal)
    )
    fit$notes <- c(paste("Warning:", text), fit$notes)
    warning(text, call. = FALSE)
    fit
  })
}

# selgraph/_bridge/designs.py is the other end.
pack_design <- function(design) {
  list(
    python_class = design$python_class,
    labels = lapply(design$labels, pack_labels),
    options = design$options
  )
}

# A list has the labels of each table.
pack_labels <- function(labels) {
  if (is.list(labels)) {
    return(lapply(unname(labels), pack_labels))
  }
  wrap_labels(keep_time_order(unname(labels)))
}

# Only in a data frame does a factor keep its levels on the way to Python. A column's name passes
# unchanged.
wrap_labels <- function(labels) {
  if (length(labels) > 1) list2DF(list(label = labels)) else labels
}

# Times travel as text. Local time would lose fractions of a second, and repeat an hour each autumn.
keep_time_order <- function(values) {
  if (inherits(values, "POSIXct")) {
    return(format(values, "%Y-%m-%d %H:%M:%OS6 +00:00", tz = "UTC"))
  }
  if (inherits(values, "difftime")) as.numeric(values) else values
}

# Does the same for some `columns` of a table, or of each table in a list.
keep_time_order_in <- function(data, columns) {
  if (is_table_list(data)) {
    return(lapply(data, keep_time_order_in, columns = columns))
  }
  if (is.data.frame(data)) {
    for (column in intersect(columns, names(data))) {
      data[[column]] <- keep_time_order(data[[column]])
    }
  }
  data
}
