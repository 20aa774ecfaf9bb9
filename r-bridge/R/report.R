# Writes the HTML report of a fit.

#' Write a report
#'
#' One self-contained HTML page, with a methods paragraph to adapt, notes, figures and tables.
#'
#' @param fit A fit from [selgraph()] or [selgraph_groups()].
#' @param path A file name.
#' @param measures The centralities, as in [centrality_table()].
#' @param tests Hypotheses, as in [t_test()].
#' @param stability The table of [stability()].
#' @param title The page's title.
#' @inheritParams plot.selgraph
#' @inheritParams edge_table
#' @return The path, invisibly.
#' @examples
#' write_report(selgraph(attitude, seed = 1), tempfile(fileext = ".html"), adjust = "holm")
#' @export
write_report <- function(fit, path, level = 0.95, nodes = NULL, weights = NULL, adjust = NULL,
                         measures = NULL, tests = NULL, stability = NULL, layout = NULL,
                         long_names = NULL, title = NULL) {
  stability <- pack_stability(stability, fit)
  ask_fit(fit, "report",
    path = expand_path(path),
    alpha = level_to_alpha(level),
    nodes = nodes,
    weights = usable_weights(fit, weights),
    adjust = translate_adjustment(adjust),
    measures = measures,
    tests = tests,
    stability = stability,
    layout = pack_layout(layout),
    long_names = long_names,
    title = title
  )
  invisible(path)
}

# Attributes do not reach Python, so the table travels in a list with its `alpha` and `adjust`.
pack_stability <- function(stability, fit) {
  if (is.null(stability)) {
    return(NULL)
  }
  if (!identical(attr(stability, "fit")$saved, fit$saved)) {
    refuse("stability must come from stability() of this fit.")
  }
  c(list(table = as.data.frame(stability)), attr(stability, "tests"))
}
