# Checks the arguments that R itself must understand, and puts others in the form that Python
# takes. Python checks everything else.

# Stops with an error of class selgraph_input_error. The arguments are pasted into its message.
refuse <- function(...) {
  stop(errorCondition(paste0(...), class = c("selgraph_input_error", "selgraph_error")))
}

# Methods of generics must take `...`, which would otherwise swallow a misspelt argument.
refuse_dots <- function(...) {
  if (...length() > 0) {
    caller <- sys.function(sys.parent())
    refuse_unused(pad_names(...names(), count = ...length()), known = names(formals(caller)))
  }
}

refuse_unused <- function(labels, known) {
  refuse(describe_unused(labels, known))
}

describe_unused <- function(labels, known) {
  hint <- explain_argument(labels[[1]], known)
  labels[!nzchar(labels)] <- "one without a name"
  paste0("Unused argument: ", toString(labels), ".", hint)
}

# Sentences that name our argument for a misspelt one, or for another package's. Else "".
explain_argument <- function(label, known) {
  ask_python("explain_argument", name = label, known = setdiff(known, "..."))
}

# For methods to which other packages pass arguments of their own, so that an error would be wrong.
# It warns only of those that seem meant for us: coef(fit, "pcor") gives numbers of opposite sign.
warn_of_dots <- function(...) {
  known <- names(formals(sys.function(sys.parent())))
  seems_ours <- function(label) !nzchar(label) || nzchar(explain_argument(label, known))
  labels <- Filter(seems_ours, pad_names(...names(), count = ...length()))
  if (length(labels) > 0) {
    text <- paste("Give each option its full name.", describe_unused(labels, known))
    warn_with_code(paste(text, "[option-ignored]"), "option-ignored")
  }
}

# bootnet's first argument is called data.
refuse_missing_x <- function() {
  refuse("Pass the data as the first argument, without a name. Only a formula takes data =.")
}

# The names of `count` arguments, with "" for each unnamed one. R gives NULL if all are unnamed.
pad_names <- function(labels, count) {
  if (is.null(labels)) character(count) else labels
}

# Returns the list of `options`, after checking that each has one of the `known` names.
require_known <- function(options, known) {
  labels <- pad_names(names(options), count = length(options))
  unknown <- labels[!labels %in% known]
  if (length(unknown) > 0) {
    refuse_unused(unknown, known)
  }
  options
}

# R's users give a confidence level, and Python takes alpha = 1 - level.
level_to_alpha <- function(level) {
  is_one_number <- is.numeric(level) && length(level) == 1
  if (!is_one_number || !isTRUE(level > 0 && level < 1)) {
    refuse("level must be one number between 0 and 1, such as 0.95.")
  }
  signif(1 - level, digits = 12) # in floating point, 1 - 0.95 is not quite 0.05
}

# A new seed is drawn from R's generator, so that set.seed() governs it.
resolve_seed <- function(seed) {
  if (is.null(seed)) sample.int(.Machine$integer.max, size = 1) else seed
}

# The seed of a fit. A method that has a fixed one of its own gets NULL, and nothing is drawn.
resolve_fit_seed <- function(seed, method) {
  if (is.null(seed) && draws_seed(method)) resolve_seed(seed) else seed
}

draws_seed <- function(method) {
  ask_python("draws_seed", method = method)
}

# The edge weights that were asked for, or else the default of the fit's method.
usable_weights <- function(fit, weights) {
  if (is.null(weights)) method_traits(fit)$weights else weights
}

# Translates the method names of p.adjust() to those of statsmodels. Others pass unchanged.
translate_adjustment <- function(adjust) {
  if (!is.character(adjust) || length(adjust) != 1) {
    return(adjust)
  }
  switch(tolower(adjust),
    bh = "fdr_bh",
    fdr = "fdr_bh",
    by = "fdr_by",
    hochberg = "simes-hochberg",
    none = NULL,
    adjust
  )
}

# In R, 2 is a double, and it would reach Python as 2.0.
as_integer_if_whole <- function(x) {
  is_whole <- is.numeric(x) && isTRUE(all(x == round(x)))
  if (is_whole) as.integer(x) else x
}

# Expands "~". Anything but text passes unchanged, for Python to accept or refuse.
expand_path <- function(path) {
  if (is.character(path)) path.expand(path) else path
}
