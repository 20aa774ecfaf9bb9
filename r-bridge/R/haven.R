# SPSS columns can declare codes, such as 99, to be missing. haven's is.na() knows that, but only
# while haven is loaded, and as.double() and model.matrix() never do.

without_missing_codes <- function(x) {
  if (is.data.frame(x)) {
    coded <- vapply(x, inherits, logical(1), "haven_labelled_spss")
    for (column in which(coded)) x[[column]] <- without_missing_codes(x[[column]])
    return(x)
  }
  if (!inherits(x, "haven_labelled_spss")) {
    return(x)
  }
  values <- unclass(x)
  range <- attr(x, "na_range")
  in_range <- if (is.null(range)) FALSE else values >= range[1] & values <= range[2]
  values[values %in% attr(x, "na_values") | in_range %in% TRUE] <- NA
  structure(values, class = class(x))
}
