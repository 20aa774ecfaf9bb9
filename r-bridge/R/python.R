# Sends requests to Python, and turns its replies into values, warnings and errors.
#
# Python keeps nothing between requests, so a request about a fit carries the fit's saved bytes.
# selgraph/_bridge/requests.py lists the actions and answers them.

# The actions that serve a comparison of groups as well as one network.
actions_for_groups <- c(
  "summary", "notes", "edges", "centrality", "t_test", "wald_test", "save", "report", "layout",
  "draw_network", "draw_centrality"
)

# Returns what Python's `action` gives for the named list of `arguments`.
send_request <- function(action, arguments) {
  transport <- find_transport()
  request <- list(action = action, arguments = arguments, is_interactive = interactive())
  reply <- decode(do.call(transport, encode(request)))

  for (k in seq_along(reply$warnings)) {
    warn_with_code(reply$warnings[[k]], reply$warning_codes[[k]])
  }
  if (!is.null(reply$error)) {
    stop(errorCondition(reply$error, class = c(reply$class, "selgraph_error")))
  }
  reply$value
}

# Each code is also a class, so that suppressWarnings() can single it out.
warn_with_code <- function(text, code) {
  if (is.null(code) || !nzchar(code)) {
    condition <- warningCondition(text, class = "selgraph_warning")
  } else {
    own_class <- paste0("selgraph_", chartr("-", "_", code))
    condition <- warningCondition(text, code = code, class = c(own_class, "selgraph_warning"))
  }
  warning(condition)
}

# In these two, the leading dots keep the action's arguments from matching the function's own.
ask_python <- function(.action, ...) {
  send_request(.action, arguments = list(...))
}

ask_fit <- function(.fit, .action, ...) {
  is_served_comparison <- inherits(.fit, "selgraph_groups") && .action %in% actions_for_groups
  if (!is_served_comparison) {
    require_network(.fit)
  }
  ask_python(.action, saved = .fit$saved, ...)
}
