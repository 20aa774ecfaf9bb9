# Carries what a reader knows of a file from its table to the model: the reader's remarks, and
# any ids that repeat, as row names cannot.
#
# R drops a table's attributes when columns are chosen. So a table with something to carry gets the
# class selgraph_read, whose `[` keeps the attribute "reading". Any other table stays plain.
# A class would stop other packages from taking a matrix, so its remarks are its comment() instead.

# Returns the table that was built from `node`, with that node's remarks and ids.
keep_reading <- function(table, node) {
  reading <- list()
  reading$log <- node$log
  if (!is.null(node$ids)) {
    reading$id_name <- node$id_name
    reading$ids <- stats::setNames(build_strings(node$ids), rownames(table))
  }
  set_reading(table, reading)
}

set_reading <- function(table, reading) {
  if (length(reading) == 0 || !is.data.frame(table)) {
    return(table)
  }
  structure(table, reading = reading, class = union("selgraph_read", class(table)))
}

get_reading <- function(table) {
  if (is.matrix(table) && "selgraph" %in% names(comment(table))) {
    return(list(log = comment(table)[["selgraph"]]))
  }
  attr(table, "reading", exact = TRUE)
}

as_matrix_with_reading <- function(table) {
  matrix <- as.matrix(table)
  comment(matrix) <- c(selgraph = get_reading(table)$log)
  matrix
}

# Returns the `node` that describes this table for Python, with its remarks and ids.
add_reading <- function(node, table) {
  reading <- get_reading(table)
  node$log <- reading$log
  # Row names that the user has replaced no longer tell the ids.
  row_names <- attr(table, "row.names")
  if (is.character(row_names) && !is.null(reading$ids) && all(row_names %in% names(reading$ids))) {
    node$rows <- as_json_strings(reading$ids[row_names])
    node$id_name <- reading$id_name
  }
  node
}

#' @export
`[.selgraph_read` <- function(x, ...) {
  set_reading(NextMethod(), get_reading(x))
}

# The generic names the argument with an underscore in front.
#' @export
transform.selgraph_read <- function(`_data`, ...) { # nolint: object_name_linter.
  set_reading(NextMethod(), get_reading(`_data`))
}
