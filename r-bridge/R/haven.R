# Reads what haven keeps of an SPSS or Stata column: its codes for missing, and its labels.

# Returns the vector or data frame `x`, with NA in place of the codes, such as 99, that it declares
# to be missing. haven's is.na() knows them, but only while haven is loaded, and as.double() and
# model.matrix() never do.
replace_missing_codes <- function(x) {
  if (is.data.frame(x)) {
    spss_columns <- which(vapply(x, is_spss_column, logical(1)))
    for (column in spss_columns) {
      x[[column]] <- replace_missing_codes(x[[column]])
    }
    return(x)
  }
  if (!is_spss_column(x)) {
    return(x)
  }

  values <- unclass(x)
  values[values %in% attr(x, "na_values")] <- NA
  missing_range <- attr(x, "na_range")
  if (!is.null(missing_range)) {
    values[which(values >= missing_range[1] & values <= missing_range[2])] <- NA
  }
  structure(values, class = class(x))
}

# Returns a pair of a code and its label for each labelled number, or an empty list.
list_value_labels <- function(x) {
  codes <- attr(x, "labels", exact = TRUE)
  if (!is.numeric(codes) || is.null(names(codes))) {
    return(list())
  }
  codes <- codes[is.finite(codes)]
  unname(Map(list, as.double(codes), enc2utf8(names(codes))))
}

is_spss_column <- function(x) {
  inherits(x, "haven_labelled_spss")
}
