# Reduces the ways in which R users hold communities to the two that Python reads: one label for
# each node, or a named list of members.

standardize_communities <- function(communities) {
  if (inherits(communities, "communities")) {
    communities <- igraph::membership(communities)
  }
  if (is.null(communities) || is.data.frame(communities)) {
    return(communities)
  }
  if (!is.list(communities)) {
    return(stats::setNames(as.character(communities), names(communities)))
  }

  if (is.null(names(communities))) {
    names(communities) <- seq_along(communities)
  }
  if (anyDuplicated(names(communities)) > 0) {
    refuse("Give each community a name of its own.")
  }
  lapply(communities, standardize_members)
}

# Numbers are the positions of nodes, and anything else is their names.
standardize_members <- function(members) {
  if (is.numeric(members)) as.integer(members) else as.character(members)
}
