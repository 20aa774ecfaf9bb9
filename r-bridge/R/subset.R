# Applies the `subset` of a formula to the data, and to the labels that go with their rows.

# As in lm(), the `expression` sees the columns of `data` first, and then the caller's `scope`.
evaluate_subset <- function(expression, data, scope) {
  eval(expression, envir = replace_missing_codes(data), enclos = scope)
}

# `subset` is NULL for all rows, or a mask, or row numbers, or row names.
select_rows <- function(data, subset) {
  if (is.null(subset)) {
    return(data)
  }
  if (is.logical(subset)) {
    if (length(subset) != nrow(data)) {
      refuse("subset must have one TRUE or FALSE for each row.")
    }
    subset <- which(subset)
  }
  refuse_repeated_rows(data, subset)
  data[subset, , drop = FALSE]
}

refuse_repeated_rows <- function(data, subset) {
  # Indexing a data frame resolves names and negative numbers just as it will for the data.
  numbering <- data.frame(row = seq_len(nrow(data)), row.names = rownames(data))
  rows <- numbering[subset, ]
  first_repeat <- anyDuplicated(rows, incomparables = NA)
  if (first_repeat > 0) {
    refuse(
      "For a mask, use TRUE and FALSE, not 1 and 0. subset names row ", rows[first_repeat],
      " more than once, and a repeated row would count as new data."
    )
  }
}

# Labels of clusters, groups or persons follow their rows. A column's name passes unchanged.
select_labels <- function(labels, data, subset) {
  has_one_per_row <- is.atomic(labels) && length(labels) == nrow(data)
  if (!has_one_per_row) {
    return(labels)
  }
  table <- data.frame(label = labels, row.names = rownames(data))
  select_rows(table, subset)$label
}
