# Writes the HTML report of a fit.

#' Write a report
#'
#' Writes one self-contained HTML page, with a methods paragraph to adapt, notes, figures and
#' tables.
#'
#' @param fit A fit from [selgraph()] or [selgraph_groups()].
#' @param path The name of the file to write.
#' @inheritParams plot.selgraph
#' @param adjust An adjustment for multiple testing, as in [edge_table()]. By default none.
#' @param measures The centralities to report, as in [centrality_table()].
#' @param tests Hypotheses to report, as in [t_test()].
#' @param stability A table that [stability()] gave for this fit, or a list of such tables, to
#'   include them.
#' @param title The page's title.
#' @param case_drop What [case_drop()] gave for this fit, to include it.
#' @return The `path`, invisibly.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' write_report(fit, path = tempfile(fileext = ".html"), adjust = "holm")
#' @export
write_report <- function(fit, path, level = 0.95, nodes = NULL, weights = NULL, adjust = NULL,
                         measures = NULL, tests = NULL, stability = NULL, layout = NULL,
                         long_names = NULL, title = NULL, case_drop = NULL) {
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
    case_drop = pack_case_drop(case_drop, fit),
    layout = pack_layout(layout),
    long_names = long_names,
    title = title
  )
  invisible(path)
}

# One table of stability() or a list of them, as a list of what Python takes.
pack_stability <- function(stability, fit) {
  if (inherits(stability, "selgraph_case_drop")) {
    refuse("Pass the result of case_drop() as case_drop, and not as stability.")
  }
  tables <- if (is.data.frame(stability)) list(stability) else unname(as.list(stability))
  lapply(tables, function(table) {
    if (!identical(attr(table, "fit")$saved, fit$saved)) {
      refuse("stability must come from stability() of this fit.")
    }
    pack_reruns(table)
  })
}

# The fields from which Python rebuilds the result of case_drop().
pack_case_drop <- function(dropped, fit) {
  if (is.null(dropped)) {
    return(NULL)
  }
  is_of_this_fit <- identical(attr(dropped, "fit")$saved, fit$saved)
  if (!inherits(dropped, "selgraph_case_drop") || !is_of_this_fit) {
    refuse("case_drop must come from case_drop() of this fit.")
  }
  unclass(dropped)[c("cs", "table", "notes", "seed", "unit_name")]
}
