# Makes a Python virtual environment for the package, and checks that its versions suit each other.

oldest_python <- "3.11"
# For each Python, the first reticulate that works with it.
oldest_reticulate <- c("3.12" = "1.33", "3.13" = "1.40")

#' Set up the Python side
#'
#' The Python package selgraph does the computing. Run this function once to install it, in a
#' virtual environment in R's data folder for this package.
#'
#' Later R sessions find that environment, unless the environment variable `RETICULATE_PYTHON` names
#' another Python. An environment that is broken, or has another version of Python, is rebuilt. The
#' setup is not needed when R runs inside Python, through `selgraph.r`.
#'
#' @param source What to give to `pip install`: the selgraph source folder, a wheel or a git URL.
#' @param python The path of a Python of version 3.11 or later. Of several, the first that is recent
#'   enough is used.
#' @return The path of the new environment's Python, invisibly.
#' @examples
#' # The folder that holds the environment.
#' tools::R_user_dir("selgraph")
#'
#' if (interactive()) {
#'   source <- readline("The folder of selgraph's source: ")
#'   selgraph_setup(source) # downloads and installs Python packages
#' }
#' @export
selgraph_setup <- function(source, python = Sys.which(c("python3", "python"))) {
  python <- find_recent_python(path.expand(python[nzchar(python)]))
  version <- get_python_version(python)
  require_reticulate_for(version)

  venv_python <- locate_venv_python()
  if (!has_pip(venv_python) || !identical(get_python_version(venv_python), version)) {
    message("Making an environment of Python ", version, " in ", locate_venv())
    run_python(python, c("-m", "venv", "--clear", locate_venv()))
  }
  message("Installing selgraph and the packages that it needs. This can take a few minutes.")
  run_python(venv_python, c("-m", "pip", "install", "--upgrade", "--", add_extras(source)))
  message("selgraph is ready. Restart R if Python was already running in it.")
  invisible(venv_python)
}

# The first of the `candidates` that runs and is recent enough.
find_recent_python <- function(candidates) {
  versions <- lapply(candidates, get_python_version)
  is_recent <- vapply(versions, function(version) isTRUE(version >= oldest_python), logical(1))
  if (any(is_recent)) {
    return(candidates[is_recent][[1]])
  }

  old_versions <- vapply(Filter(Negate(is.null), versions), format, character(1))
  found <- if (length(old_versions) > 0) toString(unique(old_versions)) else "none"
  refuse(
    "Install a recent Python, and pass it as python. selgraph needs Python ", oldest_python,
    " or later, and found ", found, "."
  )
}

# The major and minor version, or NULL if this Python does not run.
get_python_version <- function(python) {
  output <- capture_python(python, c("-c", "import sys; print('%d.%d' % sys.version_info[:2])"))
  versions <- grep("^[0-9]+[.][0-9]+$", output, value = TRUE)
  if (length(versions) > 0) numeric_version(versions[1]) else NULL
}

has_pip <- function(python) {
  !has_failed(capture_python(python, c("-c", "import pip")))
}

# Refuses if the `installed` version of reticulate is too old for this version of `python`.
require_reticulate_for <- function(python, installed = get_reticulate_version()) {
  if (is.null(python) || is.null(installed)) {
    return()
  }
  requirements <- oldest_reticulate[python >= names(oldest_reticulate)]
  needed <- utils::tail(requirements, 1)
  if (length(needed) > 0 && installed < needed) {
    refuse(
      "Run install.packages(\"reticulate\"), and restart R. Python ", python,
      " needs reticulate ", needed, " or later, and this is ", installed, "."
    )
  }
}

# NULL if reticulate is not installed.
get_reticulate_version <- function() {
  is_installed <- nzchar(system.file(package = "reticulate"))
  if (is_installed) utils::packageVersion("reticulate") else NULL
}

# What pip should install. Reports need matplotlib, and the readers their formats' packages.
add_extras <- function(source) {
  if (file.exists(source)) {
    return(paste0(normalizePath(source), "[plot,data]"))
  }
  is_url <- grepl("^[a-z+]+://", source)
  if (is_url) paste("selgraph[plot,data] @", source) else path.expand(source)
}

locate_venv <- function() {
  file.path(tools::R_user_dir("selgraph"), "venv")
}

locate_venv_python <- function() {
  executable <- if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python"
  file.path(locate_venv(), executable)
}

# Runs Python and returns the lines that it printed. has_failed() tells whether it succeeded.
capture_python <- function(python, arguments) {
  # R's library path can make Python load the wrong libpython.
  variables <- if (.Platform$OS.type == "unix") "LD_LIBRARY_PATH="
  command_not_found <- 127
  tryCatch(
    suppressWarnings(
      system2(python, shQuote(arguments), stdout = TRUE, stderr = TRUE, env = variables)
    ),
    error = function(error) structure(conditionMessage(error), status = command_not_found)
  )
}

has_failed <- function(output) {
  !is.null(attr(output, "status"))
}

# Runs Python, and refuses with the end of its output if it fails.
run_python <- function(python, arguments) {
  output <- capture_python(python, arguments)
  if (has_failed(output)) {
    refuse("Setting up Python failed:\n", paste(utils::tail(output, 10), collapse = "\n"))
  }
}
