# Reads tables, correlation matrices and FreeSurfer's output, with Python's readers.

reading_options <- c(
  "index", "header", "skip", "na_values", "sep", "decimal", "encoding", "sheet", "transpose",
  "value_labels"
)

#' Read data, without silent guesses
#'
#' `read_data()` reads a table from a text, Excel, SPSS, Stata, rds or Parquet file, which
#' may be compressed. `read_correlations()` reads a whole or triangular correlation or covariance
#' matrix, for `selgraph(x, nobs = )`. That can be a paper's table as it is printed, with means,
#' stars, and reliabilities on its diagonal. `read_freesurfer()` reads FreeSurfer's or ENIGMA's
#' regional measures.
#'
#' Most files need no options. Whatever a reader doubts is a warning, and whatever a file
#' leaves open is an error that names the option to pass.
#'
#' The reader's remarks also appear in the notes of a fit. To carry them, and any ids that repeat,
#' a data frame has the further class `selgraph_read`. They survive `[`, [subset()] and
#' [transform()], but not [merge()], [cbind()] or [as.matrix()]. `clusters` may name the column of
#' repeated ids, though it has become the row names. A matrix keeps its remarks until it is subset.
#'
#' @param path The name of the file.
#' @param lh,rh The files of the left and the right hemisphere, which are matched by subject. `lh`
#'   alone may hold either hemisphere, both, or subcortical volumes.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param index The name of the column that identifies the subjects, or `FALSE` for none. By default
#'   it is R's row names, a column with a name such as `id`, or a first column of distinct words.
#' @param header Whether the first line, after `skip`, holds the names of the columns. By default
#'   the names are searched for.
#' @param skip The numbers of the lines to leave out, counted from 1. Unlike in [read.table()],
#'   `skip = 3` leaves out only the third line.
#' @param na_values More codes for a missing value, such as `-999`: a vector for all columns, or a
#'   named list with the codes of each.
#' @param sep The character between the columns of a text file. By default it is detected.
#' @param decimal The decimal mark, `"."` or `","`. By default it is detected.
#' @param encoding The encoding of a text file, such as `"latin1"`. By default it is detected.
#' @param sheet The name of the sheet, if a workbook has several.
#' @param transpose Whether the variables are in the rows, as genes often are. `index` then holds
#'   their names.
#' @param value_labels Whether a column whose values all have labels, as in SPSS, becomes an ordered
#'   factor. Otherwise it keeps its numbers.
#' @return `read_data()` gives a data frame, with any subject identifiers as its row names.
#'   `read_correlations()` gives a symmetric matrix. `read_freesurfer()` gives a list:
#' \describe{
#'   \item{`data`}{A data frame with one row for each subject, and one column for each region, named
#'     like `precentral_L`.}
#'   \item{`lobes`}{Each region's lobe, to pass as `communities`; or `NULL` if they are unknown.}
#'   \item{`covariates`}{A data frame of the columns that are not regions, for the same subjects.}
#'   \item{`description`}{A text that says what the data are.}
#' }
#' @examplesIf selgraph:::can_run_examples()
#' path <- tempfile(fileext = ".csv")
#' write.csv2(attitude / 10, path, row.names = FALSE) # semicolons and decimal commas
#' head(read_data(path))
#'
#' write.csv(cor(attitude), path)
#' selgraph(read_correlations(path), nobs = 30, seed = 1)
#'
#' writeLines(c(
#'   "lh.aparc.thickness\tlh_precentral_thickness\tlh_cuneus_thickness",
#'   "sub-01\t2.61\t1.85",
#'   "sub-02\t2.48\t1.92",
#'   "sub-03\t2.55\t1.79"
#' ), path)
#' read_freesurfer(path)$data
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
  as_matrix_with_reading(table)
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
