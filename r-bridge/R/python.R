# Reaching Python: through rpy2 if Python is the host, otherwise through reticulate.

session <- new.env()

how_to_set_up <- paste(
  "Run selgraph_setup(\"path/to/the/selgraph/source/folder\") once, or set the environment",
  "variable RETICULATE_PYTHON to a Python that has selgraph. Then restart R."
)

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
  chosen <- Sys.getenv("RETICULATE_PYTHON")
  if (file.exists(chosen)) require_reticulate_for(python_version(chosen))
  is_free <- !nzchar(chosen) && !reticulate::py_available()
  if (is_free && file.exists(managed_python())) {
    require_reticulate_for(python_version(managed_python()))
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
  request <- list(action = .action, arguments = list(...), is_interactive = interactive())
  reply <- decode(do.call(answer, encode(request)))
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

actions_for_groups <- c(
  "summary", "edges", "centrality", "t_test", "wald_test", "save", "report", "layout",
  "draw_network", "draw_centrality"
)

require_network <- function(fit) {
  if (inherits(fit, "selgraph_groups")) refuse("This is for one network: take one of fit$networks.")
  if (!inherits(fit, "selgraph")) refuse("Expected a fit from selgraph().")
}
