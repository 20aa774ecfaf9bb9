# Reads tables, correlation matrices and FreeSurfer's output, with Python's readers.

reading_options <- c(
  "index", "header", "skip", "na_values", "sep", "decimal", "encoding", "sheet", "transpose",
  "value_labels"
)

#' Read data, without silent guesses
#'
#' `read_data()` reads text, Excel, SPSS, Stata, rds and Parquet files. `read_correlations()` reads
#' a whole or triangular matrix, for `selgraph(x, nobs = )`. `read_freesurfer()` reads FreeSurfer's
#' or ENIGMA's tables. Whatever they drop or doubt is a warning, and what a file leaves open is an
#' error that names the option to pass.
#'
#' @param path,lh,rh File names. `lh` may hold both hemispheres.
#' @param ... Any of `index`, `header`, `skip` (line numbers), `na_values`, `sep`, `decimal`,
#'   `encoding`, `sheet`, `transpose` and `value_labels`.
#' @return A data frame, or a matrix. `read_freesurfer()` gives a list of the regions' `data`,
#'   their `lobes`, and the other columns as `covariates`.
#' @examples
#' write.csv2(attitude / 10, path <- tempfile(fileext = ".csv"), row.names = FALSE)
#' head(read_data(path))
#' @export
read_data <- function(path, ...) {
  options <- list(...)
  ask_python("read_table", path = expand_path(path), options = check_reading_options(options))
}

#' @rdname read_data
#' @export
read_correlations <- function(path, ...) {
  options <- list(...)
  table <- ask_python("read_matrix",
    path = expand_path(path), options = check_reading_options(options)
  )
  as.matrix(table)
}

#' @rdname read_data
#' @export
read_freesurfer <- function(lh, rh = NULL, ...) {
  options <- list(...)
  ask_python("read_freesurfer",
    lh = expand_path(lh), rh = expand_path(rh), options = check_reading_options(options)
  )
}

# Returns the options, with whole numbers (line numbers, codes for missing values) as integers.
check_reading_options <- function(options) {
  options <- require_known(options, known = reading_options)
  lapply(options, as_integer_if_whole)
}
