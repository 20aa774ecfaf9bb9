# Reaching Python: through rpy2 if Python is the host, otherwise through reticulate.

session <- new.env()

how_to_set_up <- paste(
  "Run selgraph_setup(\"path/to/the/selgraph/source/folder\") once, or set the environment",
  "variable RETICULATE_PYTHON to a Python that has selgraph. Then restart R."
)

#' Set up the Python side
#'
#' Makes a Python virtual environment in R's data folder for this package, and installs the
#' Python package there. Later R sessions find it, unless `RETICULATE_PYTHON` names another
#' Python. It is not needed when Python is the host.
#'
#' @param source What to give to `pip install`: the selgraph source folder, a wheel or a git URL.
#' @param python A Python of version 3.11 or later.
#' @return The path of the new environment's Python, invisibly.
#' @examples
#' \dontrun{
#' selgraph_setup("~/selgraph")
#' }
#' @export
selgraph_setup <- function(source, python = Sys.which(c("python3", "python"))) {
  python <- python[nzchar(python)]
  if (!length(python)) refuse("No Python was found. Install 3.11 or later, or pass python.")
  if (file.exists(source)) source <- normalizePath(source)
  run_python(python[[1]], c("-m", "venv", managed_folder()))
  run_python(managed_python(), c("-m", "pip", "install", "--upgrade", "--", source))
  message("selgraph is ready. Restart R if Python was already running in it.")
  invisible(managed_python())
}

managed_folder <- function() file.path(tools::R_user_dir("selgraph"), "venv")

managed_python <- function() {
  inside <- if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python"
  file.path(managed_folder(), inside)
}

run_python <- function(python, arguments) {
  # R's library path can make Python load the wrong libpython.
  cleared <- if (.Platform$OS.type == "unix") "LD_LIBRARY_PATH="
  log <- suppressWarnings(
    system2(python, shQuote(arguments), stdout = TRUE, stderr = TRUE, env = cleared)
  )
  if (!is.null(attr(log, "status"))) {
    refuse("Setting up Python failed:\n", paste(utils::tail(log, 10), collapse = "\n"))
  }
}

transport <- function() {
  if (!is.null(getOption("selgraph.transport"))) {
    return(getOption("selgraph.transport"))
  }
  if (is.null(session$answer)) session$answer <- reticulate_transport()
  session$answer
}

reticulate_transport <- function() {
  host <- paste0("current_pid=", Sys.getpid(), ":")
  if (startsWith(Sys.getenv("PYTHON_SESSION_INITIALIZED"), host)) {
    refuse("R is running inside Python. Call selgraph.r.start() there, or %load_ext selgraph.r.")
  }
  if (!requireNamespace("reticulate", quietly = TRUE)) {
    refuse("selgraph needs reticulate: run install.packages(\"reticulate\").")
  }
  is_free <- !nzchar(Sys.getenv("RETICULATE_PYTHON")) && !reticulate::py_available()
  if (is_free && file.exists(managed_python())) {
    reticulate::use_python(managed_python(), required = TRUE)
  }
  tryCatch(reticulate::import("selgraph._bridge.requests")$answer, error = function(error) {
    refuse(
      "The Python package selgraph was not found. ", how_to_set_up,
      "\n(", conditionMessage(error), ")"
    )
  })
}

ask_python <- function(.action, ...) {
  answer <- transport()
  reply <- decode(do.call(answer, encode(list(action = .action, arguments = list(...)))))
  for (text in reply$warnings) warning(warningCondition(text, class = "selgraph_warning"))
  if (!is.null(reply$error)) {
    stop(errorCondition(reply$error, class = c(reply$class, "selgraph_error")))
  }
  reply$value
}

ask_fit <- function(.fit, .action, ...) {
  if (!inherits(.fit, "selgraph_groups") || !.action %in% actions_for_groups) require_network(.fit)
  ask_python(.action, saved = .fit$saved, ...)
}

actions_for_groups <- c("summary", "edges", "centrality", "t_test", "wald_test", "save")

require_network <- function(fit) {
  if (inherits(fit, "selgraph_groups")) refuse("This is for one network: take one of fit$networks.")
  if (!inherits(fit, "selgraph")) refuse("Expected a fit from selgraph().")
}
