# Finds the values of a formula's covariates, in the data or outside them, and checks their text.

# What files write for a missing number, and read.delim() leaves as text. fMRIPrep writes n/a.
missing_number_codes <- c("n/a", "#n/a", "na", "null", ".")

# The model frame of these `rows` of the data. Those with missing values stay, since Python decides
# what becomes of them.
build_model_frame <- function(covariates, data, rows) {
  variables <- get_operands(attr(stats::terms(covariates), "variables"))
  lone_names <- vapply(Filter(is.name, variables), as.character, character(1))
  for (name in intersect(lone_names, names(data))) {
    refuse_coded_numbers(data[[name]], name)
  }
  environment(covariates) <- align_outside_variables(covariates, lone_names, data, rows)
  chosen <- replace_missing_codes(take_rows(data, rows))
  frame <- withCallingHandlers(
    stats::model.frame(covariates, data = chosen, na.action = stats::na.pass),
    # Arithmetic on a column of text fails, with a message that does not name the column.
    error = function(error) refuse_coded_numbers(data[names(data) %in% all.vars(covariates)])
  )

  is_meant_as_factor <- vapply(variables, get_operator, character(1)) %in% c("factor", "as.factor")
  refuse_coded_numbers(frame[!is_meant_as_factor])
  if (nrow(frame) != nrow(chosen)) {
    refuse(
      "Give the covariates the same rows as the data. ", deparse1(covariates[[2]]), " has ",
      nrow(frame), " rows, and the data have ", nrow(chosen), "."
    )
  }
  frame
}

# Returns an environment in which the variables that are not in the data follow its `rows` too.
# `lone_names` are the variables that stand alone in the formula, and not in an expression.
align_outside_variables <- function(covariates, lone_names, data, rows) {
  scope <- environment(covariates)
  if (is.null(scope)) {
    scope <- baseenv()
  }
  aligned <- new.env(parent = scope)
  for (name in setdiff(all.vars(covariates), names(data))) {
    value <- get0(name, envir = scope)
    if (name %in% lone_names) {
      require_same_scans(value, name, attr(data, "scan_lengths"))
      value <- read_lone_covariate(value, name)
    }
    has_all_rows <- (is.atomic(value) || is_table(value)) && NROW(value) == nrow(data)
    if (has_all_rows) {
      aligned[[name]] <- take_rows(value, rows)
    } else if (is.matrix(value)) {
      aligned[[name]] <- value
    }
  }
  aligned
}

# A list of confounds is matched by position, so it must agree with the data's list, scan by scan.
require_same_scans <- function(value, name, scan_lengths) {
  if (is.null(scan_lengths) || !is_table_list(value)) {
    return(invisible())
  }
  own <- count_scan_rows(value)
  are_named <- !is.null(names(own)) && !is.null(names(scan_lengths))
  has_other_names <- are_named && !identical(names(own), names(scan_lengths))
  if (has_other_names || !identical(unname(own), unname(scan_lengths))) {
    refuse(
      "Give ", name, " a table for each of the data's, in the same order and with the same rows. ",
      "Their names or their numbers of rows differ."
    )
  }
}

# model.frame() takes a matrix of confounds, but not a data frame, or a list with one for each scan.
read_lone_covariate <- function(value, name) {
  if (is_table_list(value)) {
    value <- stack_confounds(lapply(value, as_data_frame))
  }
  refuse_coded_numbers(value, name)
  if (!is.data.frame(value)) {
    return(value)
  }
  is_number <- vapply(value, function(column) is.numeric(column) || is.logical(column), logical(1))
  if (!all(is_number)) {
    refuse(
      "Convert column '", names(value)[!is_number][1], "' of ", name, " to numbers, or drop it. ",
      "A table of covariates must hold numbers."
    )
  }
  data.matrix(replace_missing_codes(value))
}

# Scans need not have the same confounds. One that a scan lacks is 0 there.
stack_confounds <- function(tables) {
  all_columns <- unique(unlist(lapply(tables, names)))
  stack_tables(lapply(tables, function(table) {
    table[setdiff(all_columns, names(table))] <- 0
    table
  }))
}

# Numbers with a code among them are text, which would become a factor with a level for each row.
# `values` is a vector with this `name`, or a table.
refuse_coded_numbers <- function(values, name = NULL) {
  if (is.matrix(values) && is.character(values)) {
    values <- as.data.frame(values)
  }
  if (is.data.frame(values)) {
    Map(refuse_coded_numbers, values, names(values))
    return(invisible())
  }
  code <- find_code_among_numbers(values)
  if (!is.null(code)) {
    refuse(
      "Read the file with na.strings = \"", code, "\", or with read_data(). Covariate '", name,
      "' holds numbers and \"", code, "\", so R takes it for text. If its values are categories, ",
      "put it in factor()."
    )
  }
}

# Returns NULL unless the `values` are text that holds both numbers and codes, and nothing else.
find_code_among_numbers <- function(values) {
  if (!is.character(values) && !is.factor(values)) {
    return(NULL)
  }
  texts <- unique(trimws(values[!is.na(values)]))
  is_code <- tolower(texts) %in% missing_number_codes
  is_number <- !is.na(suppressWarnings(as.numeric(texts)))
  if (any(is_code) && any(is_number) && all(is_code | is_number)) texts[is_code][1] else NULL
}
