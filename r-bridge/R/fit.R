# The classes of a fit, selgraph and selgraph_groups: how one is built, checked, saved and read.
#
# A fit is a plain list. Its element `saved` holds the bytes from which Python restores it.

# Builds a fit from the fields that Python gives. A comparison of groups has `networks`.
new_fit <- function(fields) {
  matrices <- intersect(c("precision", "partial_corr", "adjacency", "corr"), names(fields))
  for (name in matrices) {
    fields[[name]] <- label_matrix(fields[[name]], fields$nodes)
  }
  fields$selection$precision <- label_matrix(fields$selection$precision, fields$nodes)
  if (is.null(fields$networks)) {
    return(structure(fields, class = "selgraph"))
  }
  fields$networks <- lapply(fields$networks, new_fit)
  structure(fields, class = "selgraph_groups")
}

# Gives the rows and the columns of a square matrix the same `labels`.
label_matrix <- function(matrix, labels) {
  dimnames(matrix) <- list(labels, labels)
  matrix
}

# What the fit's method can do. A fit that an earlier version kept with saveRDS() has to ask.
method_traits <- function(fit) {
  if (!inherits(fit, "selgraph_groups")) {
    require_network(fit)
  }
  if (is.null(fit$traits)) ask_python("traits", saved = fit$saved) else fit$traits
}

# Whether repeating the fit takes its seed. That is so of all fits whose traits do not say.
needs_seed <- function(fit) {
  !isFALSE(fit$traits$needs_seed)
}

count_edges <- function(fit) {
  sum(fit$adjacency) / 2
}

require_network <- function(fit) {
  if (inherits(fit, "selgraph_groups")) {
    refuse("Take one of fit$networks. This function is for one network.")
  }
  if (!inherits(fit, "selgraph")) {
    refuse("Pass a fit from selgraph().")
  }
}

require_groups <- function(fit) {
  if (!inherits(fit, "selgraph_groups")) {
    refuse("Pass a fit from selgraph_groups().")
  }
}

#' Exchange fits with Python
#'
#' `write_selgraph()` writes a file that Python's `selgraph.load()` reads, and `read_selgraph()`
#' reads the files of Python's `results.save()`. They hold no raw data, but see "Value" in
#' [selgraph()] before you share one. Within R, [saveRDS()] works as well, and also keeps the call
#' that [update()][update.selgraph] needs.
#'
#' @param fit A fit from [selgraph()] or [selgraph_groups()].
#' @param path The name of the file.
#' @return `read_selgraph()` gives the fit, and `write_selgraph()` the `path`, invisibly.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' path <- tempfile()
#' write_selgraph(fit, path)
#' read_selgraph(path)
#' @export
read_selgraph <- function(path) {
  new_fit(ask_python("load", path = path.expand(path)))
}

#' @rdname read_selgraph
#' @export
write_selgraph <- function(fit, path) {
  ask_fit(fit, "save", path = path.expand(path))
  invisible(path)
}
