# Example data: cortical thickness, real and simulated.

#' Cortical thickness, real or simulated
#'
#' `load_aomic()` gives the cortical thickness of the 226 participants of AOMIC-PIOP2 in 68 regions,
#' by Snoek, van der Miesen, van der Leij, Beemsterboer, Eigenhuis and Scholte
#' (\doi{10.18112/openneuro.ds002790.v2.0.0}). `simulate_cortex()` gives simulated data of the same
#' shape, and needs no download.
#'
#' @param folder A folder that has the AOMIC files. By default it is the one in the environment
#'   variable `SELGRAPH_AOMIC`. Without either, the files are downloaded once.
#' @param nobs The number of simulated participants.
#' @param seed A whole number that fixes the simulated data. It does not change their true graph.
#' @return A list:
#' \describe{
#'   \item{`data`}{A data frame of thickness in mm, with one row for each participant and one column
#'     for each region.}
#'   \item{`lobes`}{Each region's lobe, to pass as `communities`.}
#'   \item{`covariates`}{A data frame that includes each participant's `age` and `sex`.}
#'   \item{`description`}{A text that says what the data are, and whom to credit.}
#' }
#' @examplesIf selgraph:::can_run_examples()
#' cortex <- simulate_cortex()
#' table(cortex$lobes)
#' head(cortex$covariates)
#' if (interactive()) {
#'   aomic <- load_aomic() # downloads the files
#' }
#' @export
load_aomic <- function(folder = NULL) {
  ask_python("load_aomic", folder = expand_path(folder))
}

#' @rdname load_aomic
#' @export
simulate_cortex <- function(nobs = 226, seed = 0) {
  ask_python("simulate_cortex", nobs = nobs, seed = seed)
}
