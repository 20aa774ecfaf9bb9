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
read_data <- function(path, ..., index = NULL, header = NULL, skip = integer(),
                      na_values = character(), sep = NULL, decimal = NULL, encoding = NULL,
                      sheet = NULL, transpose = NULL, value_labels = TRUE) {
  refuse_dots(...)
  options <- collect_given(match.call(), reading_options)
  ask_python("read_table", path = expand_path(path), options = pack_reading_options(options))
}

#' @rdname read_data
#' @export
read_correlations <- function(path, ..., skip = integer(), sep = NULL, decimal = NULL,
                              encoding = NULL, sheet = NULL) {
  matrix_options <- collect_given(match.call(), c("skip", "sep", "decimal", "encoding", "sheet"))
  # Python explains that the other options of read_data() do not apply to a matrix.
  table_options <- require_known(list(...), known = reading_options)
  options <- c(matrix_options, table_options)
  table <- ask_python("read_matrix",
    path = expand_path(path), options = pack_reading_options(options)
  )
  as.matrix(table)
}

#' @rdname read_data
#' @export
read_freesurfer <- function(lh, rh = NULL, ..., index = NULL, header = NULL, skip = integer(),
                            na_values = character(), sep = NULL, decimal = NULL, encoding = NULL,
                            sheet = NULL, transpose = NULL, value_labels = TRUE) {
  refuse_dots(...)
  options <- collect_given(match.call(), reading_options)
  ask_python("read_freesurfer",
    lh = expand_path(lh), rh = expand_path(rh), options = pack_reading_options(options)
  )
}

# Returns the options, with whole numbers (line numbers, codes for missing values) as integers.
pack_reading_options <- function(options) {
  lapply(options, as_integer_if_whole)
}
