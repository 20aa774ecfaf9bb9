# Reads the objects that svydesign() of the survey package makes. That package need not be loaded.

is_svydesign <- function(x) {
  inherits(x, c("survey.design", "svyrep.design", "svyimputationList"))
}

# As pack_input(), where the `data` or the `design` is such an object.
pack_svydesign <- function(data, formula, subset, scope, design, labels) {
  object <- choose_svydesign(data, design)
  require_linearizable(object)
  table <- read_variables(object, data)
  rows <- sort_rows(find_rows(table, evaluate_subset(subset, table, scope)), table)
  rows <- intersect(rows, find_members(object))
  evaluated <- if (is.null(formula)) NULL else evaluate_formula(formula, table, rows)

  named_columns <- c(all.vars(formula), as.character(Filter(is_column_name, labels)))
  table <- table[!names(table) %in% setdiff(list_defining_columns(object), named_columns)]

  # A copy of some row stands in for each PSU that has none. It is outside the subset, so Python
  # counts its PSU and nothing else.
  stand_ins <- find_stand_ins(object)
  all_rows <- c(seq_len(nrow(table)), stand_ins)
  psu <- number_psus(object)
  design <- survey_design(
    weights = 1 / object$prob[all_rows],
    strata = if (object$has.strata) object$strata[[1]][all_rows] else NULL,
    psu = c(psu, max(psu) + seq_along(stand_ins)),
    fpc = read_sampled_shares(object)[all_rows]
  )
  mention_calibration(object)
  list(
    data = take_rows(table, all_rows),
    formula = evaluated,
    subset = seq_along(all_rows) %in% rows,
    design = pack_design(design),
    labels = lapply(labels, select_labels, data = table, rows = all_rows)
  )
}

choose_svydesign <- function(data, design) {
  if (!is_svydesign(data)) {
    return(design)
  }
  if (!is.null(design) && !identical(design, data)) {
    refuse("Leave out design. The data are a svydesign object, which has its own.")
  }
  data
}

require_linearizable <- function(object) {
  remedy <- "Pass a design from svydesign(), with the weights, strata and first-stage units. "
  if (inherits(object, "svyrep.design")) {
    refuse(remedy, "The standard errors come from those, and cannot use replicate weights.")
  }
  if (inherits(object, c("twophase", "twophase2"))) {
    refuse(remedy, "The standard errors cannot allow for the second phase of a two-phase design.")
  }
  if (inherits(object, "pps") || isTRUE(object$pps)) {
    refuse(
      "Make the design without pps and fpc, which treats the units as drawn with replacement. The ",
      "standard errors cannot use the joint probabilities of PPS sampling without replacement."
    )
  }
  if (!inherits(object, "survey.design2")) {
    refuse(remedy, "An object of class '", class(object)[1], "' is not supported.")
  }
  if (length(object$prob) == 0) {
    refuse("Check the subset that made this svydesign object. It has no rows.")
  }
}

# The user's own table if they gave one, and else the object's.
read_variables <- function(object, data) {
  if (is.null(data) || is_svydesign(data)) {
    if (is.null(object$variables)) {
      refuse("Pass a data frame, with this object as the design. It holds no variables itself.")
    }
    return(as_data_frame(object$variables))
  }
  table <- as_data_frame(data)
  require_same_rows(table, object)
  table
}

require_same_rows <- function(table, object) {
  remedy <- "Pass the svydesign object in place of the data, or give both the same rows. "
  if (nrow(table) != length(object$prob)) {
    refuse(remedy, "It has ", length(object$prob), " rows, and the data have ", nrow(table), ".")
  }
  own_names <- rownames(object$variables)
  has_row_names <- !identical(rownames(table), as.character(seq_len(nrow(table))))
  is_reordered <- setequal(rownames(table), own_names) && !identical(rownames(table), own_names)
  if (has_row_names && is_reordered) {
    refuse(remedy, "By their names, the rows are in another order.")
  }
  shared <- intersect(names(table), names(object$variables))
  for (column in intersect(list_defining_columns(object), shared)) {
    if (!identical(as.character(table[[column]]), as.character(object$variables[[column]]))) {
      refuse(remedy, "They differ in column '", column, "'.")
    }
  }
}

# The columns that gave the object its units, strata, weights and population sizes.
list_defining_columns <- function(object) {
  terms <- c(
    names(object$cluster),
    if (object$has.strata) names(object$strata),
    colnames(object$allprob),
    colnames(object$fpc$popsize)
  )
  # A term may be an expression, such as factor(region).
  list_variables <- function(term) tryCatch(all.vars(str2lang(term)), error = function(error) NULL)
  c(terms, unlist(lapply(terms, list_variables)), find_weight_columns(object))
}

# The object does not keep the name of weights that came as a vector, or as in ~I(weight / 2).
find_weight_columns <- function(object) {
  weights <- 1 / as.matrix(object$allprob)[, 1]
  is_multiple <- function(column) {
    if (!is.numeric(column) || !identical(length(column), length(weights))) {
      return(FALSE)
    }
    values <- as.numeric(column)
    isTRUE(all.equal(values / sum(values), weights / sum(weights), check.attributes = FALSE))
  }
  names(Filter(is_multiple, object$variables))
}

# In a calibrated design, subset() keeps the other rows, with an infinite probability. Rows whose
# weight was 0 from the start stay members, so that a note tells of them.
find_members <- function(object) {
  had_no_weight <- rowSums(is.infinite(as.matrix(object$allprob))) > 0
  which(is.finite(object$prob) | had_no_weight)
}

number_psus <- function(object) {
  psu <- object$cluster[[1]]
  match(psu, unique(psu))
}

# In other designs, subset() drops rows, and remembers how many PSUs each stratum had. Returns a row
# of the same stratum for each PSU that is gone.
find_stand_ins <- function(object) {
  psu <- number_psus(object)
  rows_by_stratum <- split(seq_along(psu), object$strata[[1]], drop = TRUE)
  stand_ins <- lapply(rows_by_stratum, function(rows) {
    n_gone <- object$fpc$sampsize[rows[1], 1] - length(unique(psu[rows]))
    rep(rows[1], n_gone)
  })
  unlist(stand_ins, use.names = FALSE)
}

# For each row, the share of its stratum's PSUs that was sampled, or NULL for no correction.
read_sampled_shares <- function(object) {
  if (is.null(object$fpc$popsize)) {
    return(NULL)
  }
  if (ncol(object$cluster) > 1) {
    message(
      "The finite population correction is left out, since the design has several stages. ",
      "That errs toward wider confidence intervals."
    )
    return(NULL)
  }
  object$fpc$sampsize[, 1] / object$fpc$popsize[, 1]
}

mention_calibration <- function(object) {
  if (!is.null(object$postStrata)) {
    message(
      "The calibrated weights are used as sampling weights. The confidence intervals ignore any ",
      "gain in precision from the calibration or post-stratification."
    )
  }
}
