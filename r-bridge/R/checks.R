refuse <- function(...) {
  stop(errorCondition(paste0(...), class = c("selgraph_input_error", "selgraph_error")))
}

# Generics must take `...`, which would otherwise swallow a misspelt argument.
refuse_dots <- function(...) {
  if (...length()) refuse("Unused argument: ", toString(c(...names(), "")[seq_len(...length())]))
}

alpha_of <- function(level) {
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) {
    refuse("level must be one number between 0 and 1, such as 0.95.")
  }
  signif(1 - level, 12)
}

# Drawn from R's generator, so that set.seed() governs it.
seed_or_new <- function(seed) if (is.null(seed)) sample.int(.Machine$integer.max, 1) else seed

usable_weights <- function(fit, weights) {
  if (!is.null(weights)) weights else if (fit$method == "polyhedral") "precision" else "pcor"
}

whole <- function(x) if (is.numeric(x) && isTRUE(all(x == round(x)))) as.integer(x) else x

expanded <- function(path) if (is.character(path)) path.expand(path) else path

only_known <- function(options, known) {
  labels <- c(names(options), character(length(options)))[seq_along(options)]
  do.call(refuse_dots, options[!labels %in% known])
  options
}
