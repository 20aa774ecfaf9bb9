# Decides whether the examples, the tests and the vignette can run. A machine that checks the
# package need not have its Python, and nothing may be installed for a check.

can_run_examples <- function() {
  if (interactive()) { # the user then gets the error that says how to set up
    return(TRUE)
  }
  if (is.null(session$has_python)) {
    session$has_python <- !is.null(getOption("selgraph.transport")) || attach_ready_python()
  }
  if (!session$has_python && nzchar(Sys.getenv("CI"))) {
    refuse(how_to_set_up, " CI is set, so nothing may be skipped for the lack of Python.")
  }
  session$has_python
}

# Points reticulate to a Python that has selgraph, and returns whether there is one. Left to search
# by itself, reticulate may download a Python.
attach_ready_python <- function() {
  if (is_inside_python() || is.null(get_reticulate_version())) {
    return(FALSE)
  }
  if (isNamespaceLoaded("reticulate") && reticulate::py_available()) { # loading takes seconds
    return(reticulate::py_module_available(bridge_module))
  }
  python <- Find(has_selgraph, list_likely_pythons())
  if (is.null(python)) {
    return(FALSE)
  }
  if (!nzchar(Sys.getenv("RETICULATE_PYTHON"))) {
    reticulate::use_python(python, required = TRUE)
  }
  if (!nzchar(Sys.getenv("MPLCONFIGDIR"))) { # or matplotlib lists its fonts in the home folder
    Sys.setenv(MPLCONFIGDIR = file.path(tempdir(), "matplotlib"))
  }
  TRUE
}

# As in choose_python(), one that the user names, or that selgraph_setup() made, rules out others.
list_likely_pythons <- function() {
  users_python <- Sys.getenv("RETICULATE_PYTHON")
  if (nzchar(users_python)) {
    return(users_python)
  }
  if (file.exists(locate_venv_python())) {
    return(locate_venv_python())
  }
  Filter(nzchar, unname(Sys.which(c("python3", "python"))))
}

# An import would take seconds. The folder of the R package passes for a module, but has no origin.
has_selgraph <- function(python) {
  code <- "from importlib.util import find_spec as f; assert f('selgraph').origin and f('numba')"
  !has_failed(capture_python(python, c("-c", code)))
}
