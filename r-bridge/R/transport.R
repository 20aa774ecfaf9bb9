# Finds the transport: the function that carries an encoded request to Python and brings the reply.
#
# If Python is the host, selgraph.r has put one in the option selgraph.transport, through rpy2.
# Otherwise reticulate starts Python on the first request.

session <- new.env()
bridge_module <- "selgraph._bridge.requests"

how_to_set_up <- paste(
  "Run selgraph_setup(\"path/to/the/selgraph/source/folder\") once, or set the environment",
  "variable RETICULATE_PYTHON to a Python that has selgraph. Then restart R."
)

find_transport <- function() {
  from_host <- getOption("selgraph.transport")
  if (!is.null(from_host)) {
    return(from_host)
  }
  if (is.null(session$transport)) {
    session$transport <- connect_through_reticulate()
    reg.finalizer(globalenv(), stop_workers, onexit = TRUE) # that lasts until R ends
  }
  session$transport
}

connect_through_reticulate <- function() {
  if (is_inside_python()) { # rpy2 and reticulate crash if they share a process
    refuse(
      "Call selgraph.r.start() in Python, or %load_ext selgraph.r. R is running inside Python."
    )
  }
  if (!requireNamespace("reticulate", quietly = TRUE)) {
    refuse("Run install.packages(\"reticulate\"). selgraph needs reticulate.")
  }
  choose_python()
  tryCatch(
    reticulate::import(bridge_module)$answer,
    error = function(error) {
      refuse(
        how_to_set_up, " The Python package selgraph was not found.",
        "\n(", conditionMessage(error), ")"
      )
    }
  )
}

# The workers of n_jobs would outlive R by minutes, and stall any pipe that reads R's output.
stop_workers <- function(...) {
  if (reticulate::py_available()) {
    try(reticulate::import("selgraph._study.workers")$stop_workers(), silent = TRUE)
  }
}

# rpy2 sets this variable. Child processes inherit it, so its process id must be our own.
is_inside_python <- function() {
  this_process <- paste0("current_pid=", Sys.getpid(), ":")
  startsWith(Sys.getenv("PYTHON_SESSION_INITIALIZED"), this_process)
}

# Points reticulate to the Python of selgraph_setup(), unless another is named or already running.
choose_python <- function() {
  users_python <- Sys.getenv("RETICULATE_PYTHON")
  if (file.exists(users_python)) {
    require_reticulate_for(get_python_version(users_python))
  }
  is_undecided <- !nzchar(users_python) && !reticulate::py_available()
  our_python <- locate_venv_python()
  if (is_undecided && file.exists(our_python)) {
    require_reticulate_for(get_python_version(our_python))
    reticulate::use_python(our_python, required = TRUE)
  }
}
