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
  if (!is.null(stability)) {
    if (!identical(attr(stability, "fit")$saved, fit$saved)) {
      refuse("stability must come from stability() of this fit.")
    }
    stability <- c(list(table = as.data.frame(stability)), attr(stability, "tests"))
  }
  ask_fit(fit, "report",
    path = expanded(path), alpha = alpha_of(level), nodes = nodes,
    weights = usable_weights(fit, weights), adjust = adjustment(adjust), measures = measures,
    tests = tests, stability = stability, layout = labelled_layout(layout),
    long_names = long_names, title = title
  )
  invisible(path)
}
