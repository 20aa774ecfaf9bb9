# Collects the options that the user gave, so that only those go to Python.
#
# The defaults in a function's signature show what Python does without the option. They are not
# sent: Python must be able to tell a choice from a default, and a pilot's fit has its own.

# Returns a named list of those `options` that the `call`, from match.call(), gives. Their values
# are read from the calling function. An option that is given as NULL stays in the list.
collect_given <- function(call, options, scope = parent.frame()) {
  given <- intersect(options, names(call))
  if (length(given) == 0) {
    return(list())
  }
  mget(given, envir = scope)
}
