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
  ask_python("read_table", path = expanded(path), options = reading_options(...))
}

#' @rdname read_data
#' @export
read_correlations <- function(path, ...) {
  as.matrix(ask_python("read_matrix", path = expanded(path), options = reading_options(...)))
}

#' @rdname read_data
#' @export
read_freesurfer <- function(lh, rh = NULL, ...) {
  options <- reading_options(...)
  ask_python("read_freesurfer", lh = expanded(lh), rh = expanded(rh), options = options)
}

reading_options <- function(...) {
  known <- c(
    "index", "header", "skip", "na_values", "sep", "decimal", "encoding", "sheet", "transpose",
    "value_labels"
  )
  lapply(only_known(list(...), known), whole)
}

#' Cortical thickness, real or simulated
#'
#' `load_aomic()` gives the 226 participants of AOMIC-PIOP2, by Snoek, van der Miesen, van der Leij,
#' Beemsterboer, Eigenhuis and Scholte (\doi{10.18112/openneuro.ds002790.v2.0.0}).
#' `simulate_cortex()` gives simulated rows of the same shape.
#'
#' @param folder A folder that has the files. By default they are downloaded once.
#' @param nobs The number of rows.
#' @param seed Fixes the rows.
#' @return A list, as from [read_freesurfer()].
#' @examples
#' table(simulate_cortex()$lobes)
#' @export
load_aomic <- function(folder = NULL) ask_python("load_aomic", folder = expanded(folder))

#' @rdname load_aomic
#' @export
simulate_cortex <- function(nobs = 226, seed = 0) {
  ask_python("simulate_cortex", nobs = nobs, seed = seed)
}
