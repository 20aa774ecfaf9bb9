# Applies the `subset` of a formula to the data, and to the labels that go with their rows.

# As in lm(), the `expression` sees the columns of `data` first, and then the caller's `scope`.
evaluate_subset <- function(expression, data, scope) {
  eval(expression, envir = replace_missing_codes(data), enclos = scope)
}

# `subset` is a mask, or row numbers, or row names. Returns row numbers. In both, NULL is all rows.
find_rows <- function(data, subset) {
  if (is.null(subset)) {
    return(NULL)
  }
  if (is.logical(subset)) {
    if (length(subset) != nrow(data)) {
      refuse("subset must have one TRUE or FALSE for each row.")
    }
    return(which(subset))
  }
  # Indexing a data frame resolves names and negative numbers just as it would for the data.
  numbering <- data.frame(row = seq_len(nrow(data)), row.names = rownames(data))
  rows <- numbering[subset, ]
  first_repeat <- anyDuplicated(rows, incomparables = NA)
  if (first_repeat > 0) {
    refuse(
      "For a mask, use TRUE and FALSE, not 1 and 0. subset names row ", rows[first_repeat],
      " more than once, and a repeated row would count as new data."
    )
  }
  rows
}

# The same rows in the order of the data, as a mask would choose them.
sort_rows <- function(rows, data) {
  if (anyNA(rows)) {
    refuse("Check subset. It names a row that the data do not have.")
  }
  if (is.null(rows)) seq_len(nrow(data)) else sort(rows)
}

# `x` is a table or a vector.
take_rows <- function(x, rows) {
  if (is.null(rows)) {
    return(x)
  }
  if (is_table(x)) x[rows, , drop = FALSE] else x[rows]
}

# Labels of clusters, groups or persons follow their rows. A column's name passes unchanged.
select_labels <- function(labels, data, rows) {
  has_one_per_row <- is.atomic(labels) && length(labels) == nrow(data)
  if (has_one_per_row) take_rows(drop(labels), rows) else labels
}
