# Example data: cortical thickness, real and simulated.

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
load_aomic <- function(folder = NULL) {
  ask_python("load_aomic", folder = expand_path(folder))
}

#' @rdname load_aomic
#' @export
simulate_cortex <- function(nobs = 226, seed = 0) {
  ask_python("simulate_cortex", nobs = nobs, seed = seed)
}
