#' Set up the Python side
#'
#' Makes a Python virtual environment in R's data folder for this package, and installs the
#' Python package there. Later R sessions find it, unless `RETICULATE_PYTHON` names another
#' Python. An environment that is broken, or has another version of Python, is rebuilt. The
#' setup is not needed when Python is the host.
#'
#' @param source What to give to `pip install`: the selgraph source folder, a wheel or a git URL.
#' @param python A Python of version 3.11 or later, or several to choose from.
#' @return The path of the new environment's Python, invisibly.
#' @examples
#' \dontrun{
#' selgraph_setup("~/selgraph")
#' }
#' @export
selgraph_setup <- function(source, python = Sys.which(c("python3", "python"))) {
  python <- usable_python(python[nzchar(python)])
  version <- python_version(python)
  require_reticulate_for(version)
  has_pip <- is.null(attr(python_output(managed_python(), c("-c", "import pip")), "status"))
  if (!has_pip || !identical(python_version(managed_python()), version)) {
    message("Making an environment of Python ", version, " in ", managed_folder())
    run_python(python, c("-m", "venv", "--clear", managed_folder()))
  }
  message("Installing selgraph and the packages that it needs. This can take a few minutes.")
  run_python(managed_python(), c("-m", "pip", "install", "--upgrade", "--", with_extras(source)))
  message("selgraph is ready. Restart R if Python was already running in it.")
  invisible(managed_python())
}

least_python <- "3.11"
# The first reticulate that works with each Python.
least_reticulate <- c("3.12" = "1.33", "3.13" = "1.40")

usable_python <- function(candidates) {
  versions <- lapply(candidates, python_version)
  is_recent <- vapply(versions, function(version) isTRUE(version >= least_python), logical(1))
  if (any(is_recent)) {
    return(candidates[is_recent][[1]])
  }
  found <- vapply(versions, function(version) toString(format(version)), "")[lengths(versions) > 0]
  refuse(
    "selgraph needs Python ", least_python, " or later, and found ",
    if (length(found)) toString(unique(found)) else "none", ". Install one, and pass it as python."
  )
}

# NULL if it does not run.
python_version <- function(python) {
  said <- python_output(python, c("-c", "import sys; print('%d.%d' % sys.version_info[:2])"))
  said <- grep("^[0-9]+[.][0-9]+$", said, value = TRUE)
  if (length(said)) numeric_version(said[1])
}

require_reticulate_for <- function(python, installed = reticulate_version()) {
  if (is.null(python) || is.null(installed)) {
    return()
  }
  needed <- utils::tail(least_reticulate[python >= names(least_reticulate)], 1)
  if (length(needed) && installed < needed) {
    refuse(
      "Python ", python, " needs reticulate ", needed, " or later, and this is ", installed,
      ". Run install.packages(\"reticulate\"), and restart R."
    )
  }
}

reticulate_version <- function() {
  if (nzchar(system.file(package = "reticulate"))) utils::packageVersion("reticulate")
}

# Reports need matplotlib, and the readers their formats' packages.
with_extras <- function(source) {
  if (file.exists(source)) {
    return(paste0(normalizePath(source), "[plot,data]"))
  }
  if (grepl("^[a-z+]+://", source)) paste("selgraph[plot,data] @", source) else source
}

managed_folder <- function() file.path(tools::R_user_dir("selgraph"), "venv")

managed_python <- function() {
  inside <- if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python"
  file.path(managed_folder(), inside)
}

# With the attribute "status" if it failed.
python_output <- function(python, arguments) {
  # R's library path can make Python load the wrong libpython.
  cleared <- if (.Platform$OS.type == "unix") "LD_LIBRARY_PATH="
  tryCatch(
    suppressWarnings(
      system2(python, shQuote(arguments), stdout = TRUE, stderr = TRUE, env = cleared)
    ),
    error = function(error) structure(conditionMessage(error), status = 127)
  )
}

run_python <- function(python, arguments) {
  log <- python_output(python, arguments)
  if (!is.null(attr(log, "status"))) {
    refuse("Setting up Python failed:\n", paste(utils::tail(log, 10), collapse = "\n"))
  }
}
