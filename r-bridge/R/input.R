# Puts the data, with their formula, subset and design, in the form that Python takes.

# `subset` is an expression, which is evaluated in the data and then in `scope`. `labels` is a named
# list of the other arguments that may have a value for each row, such as clusters.
#
# Returns a list of `data`, `formula`, `subset`, `design` and `labels`.
pack_input <- function(data, formula, subset, scope, design, labels) {
  refuse_imputations(data)
  if (is_svydesign(data) || is_svydesign(design)) {
    return(pack_svydesign(data, formula, subset, scope, design, labels))
  }
  refuse_other_objects(data)
  require_distinct_names(data)
  input <- list(data = data, formula = NULL, subset = NULL, design = NULL, labels = labels)
  if (!is.null(design)) {
    require_design(design)
    input$design <- pack_design(design)
    input$data <- keep_time_order_in(data, list_design_columns(design))
  }
  if (is.null(formula)) {
    return(input)
  }

  if (is.null(design) && is_table_list(data)) {
    refuse("Pass a data frame as data. A list of tables needs design = panel() or time_series().")
  }
  table <- as_data_frame(data)
  if (is_table_list(data)) {
    attr(table, "scan_lengths") <- count_scan_rows(data)
  }
  rows <- find_rows(table, evaluate_subset(subset, table, scope))
  if (is.null(design)) {
    input$data <- take_rows(table, rows)
    input$labels <- lapply(labels, select_labels, data = table, rows = rows)
  } else if (!is.null(rows)) {
    # Python gets all rows, since the others still count as steps in time or as sampling units.
    rows <- sort_rows(rows, table)
    input$subset <- seq_len(nrow(table)) %in% rows
  }
  input$formula <- evaluate_formula(formula, table, rows)
  input
}

# The classes in which mice, Amelia, mitools, mitml, mi and survey keep several imputations.
imputation_classes <- c(
  "mids", "mild", "amelia", "imputationList", "mitml", "mitml.list", "mi", "svyimputationList"
)

refuse_imputations <- function(data) {
  found <- intersect(class(data), imputation_classes)
  if (length(found) > 0) {
    refuse(
      "Pass the original data, before imputation, with missing = \"fiml\" or missing = ",
      "\"pairwise\". An object of class '", found[1], "' holds several imputations, and ",
      "selgraph cannot pool their networks."
    )
  }
}

# Such as the result of psych::corr.test(), which is a list with a matrix somewhere in it.
refuse_other_objects <- function(data) {
  is_classed_list <- is.object(data) && is.list(data) && !is.data.frame(data)
  if (is_classed_list && !is_table_list(data) && !all(vapply(data, is.atomic, logical(1)))) {
    refuse(
      "Pass a data frame or a matrix, such as the one that this object holds. It has the class '",
      class(data)[1], "'."
    )
  }
}

# The number of rows of each table in a list, under its name if it has one.
count_scan_rows <- function(tables) {
  unlist(lapply(tables, function(item) if (is_table(item)) nrow(item) else count_scan_rows(item)))
}

is_table <- function(x) {
  is.data.frame(x) || is.matrix(x)
}

# Whether this is a list of tables, or of such lists.
is_table_list <- function(x) {
  if (!is.list(x) || is.data.frame(x) || length(x) == 0) {
    return(FALSE)
  }
  all(vapply(x, function(item) is_table(item) || is_table_list(item), logical(1)))
}

# Python would keep only one of the tables that share a name.
require_distinct_names <- function(data) {
  if (!is_table_list(data)) {
    return(invisible())
  }
  first_repeat <- anyDuplicated(names(data))
  if (first_repeat > 0) {
    refuse(
      "Give each table in the list a name of its own. Several have the name '",
      names(data)[first_repeat], "'."
    )
  }
  lapply(data, require_distinct_names)
}

# One data frame, with the rows and the names of columns that Python will give these data.
as_data_frame <- function(data) {
  if (is_table_list(data)) {
    return(stack_tables(lapply(data, as_data_frame)))
  }
  if (!is_table(data)) {
    refuse("Pass a data frame as data. A formula needs one.")
  }
  if (is.data.frame(data)) {
    return(data)
  }
  if (is.null(colnames(data))) {
    colnames(data) <- paste0("x", seq_len(ncol(data)))
  }
  as.data.frame(data)
}

stack_tables <- function(tables) {
  all_columns <- unique(unlist(lapply(tables, names)))
  for (table in tables) {
    lacking <- setdiff(all_columns, names(table))
    if (length(lacking) > 0) {
      refuse("Give all tables the same columns. One of them lacks '", lacking[1], "'.")
    }
  }
  do.call(rbind, c(unname(tables), make.row.names = FALSE))
}
