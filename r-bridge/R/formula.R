# R evaluates the right side of a formula, so that factor(), poly() and the rest work as usual.

formula_parts <- function(formula, data) {
  parts <- list(left = node_terms(formula[[2]]), right = NULL, used = character(), matrix = NULL)
  if (length(formula) < 3) {
    return(parts)
  }
  right <- formula[-2]
  if ("." %in% all.vars(right)) refuse("The '.' belongs on the left, among the nodes.")
  refuse_special_terms(formula[[3]])
  frame <- stats::model.frame(right, without_missing_codes(data), na.action = stats::na.pass)
  matrix <- stats::model.matrix(right, without_missing_codes(frame))
  if (ncol(matrix)) { # nodes are always centred, so ~ 0 asks for nothing
    terms <- c("(Intercept)", attr(attr(frame, "terms"), "term.labels"))
    colnames(matrix) <- terms[1 + attr(matrix, "assign")]
    parts$right <- deparse1(formula[[3]])
    parts$used <- intersect(all.vars(right), names(data))
    parts$matrix <- matrix
  }
  parts
}

# Other packages give these a meaning. model.matrix() would drop them, or take them for covariates.
refuse_special_terms <- function(term) {
  operator <- if (is.call(term)) deparse1(term[[1]]) else ""
  if (operator %in% c("|", "||", "cluster", "frailty", "Error")) {
    refuse(
      "Random effects, such as ", deparse1(term), ", are not supported. Adjust for the groups ",
      "with factor(), or pass clusters = for rows that depend on each other."
    )
  }
  if (operator == "offset") {
    refuse(deparse1(term), " is not supported. Subtract it from the nodes, or drop offset().")
  }
  if (operator %in% c("+", "-", "*", "/", ":", "^", "%in%", "(")) {
    lapply(as.list(term)[-1], refuse_special_terms)
  }
}

# The left side as Python reads it. It is parsed there, never run.
node_terms <- function(term, sign = "+") {
  if (is.name(term)) {
    name <- gsub("([\\\\'])", "\\\\\\1", as.character(term))
    return(paste0(sign, if (name == ".") "." else paste0("Q('", name, "')")))
  }
  operator <- if (is.call(term)) deparse1(term[[1]]) else ""
  if (!operator %in% c("+", "-", "(", "cbind")) {
    refuse("The left of a formula lists columns, as in a + b or . - id; got ", deparse1(term), ".")
  }
  signs <- rep(sign, length(term) - 1)
  if (operator == "-") signs[length(signs)] <- setdiff(c("+", "-"), sign)
  paste(mapply(node_terms, as.list(term)[-1], signs), collapse = " ")
}

chosen_rows <- function(data, subset) {
  if (is.null(subset)) {
    return(data)
  }
  if (is.logical(subset)) {
    if (length(subset) != nrow(data)) refuse("subset must have one TRUE or FALSE a row.")
    subset <- which(subset)
  }
  rows <- data.frame(row = seq_len(nrow(data)), row.names = rownames(data))[subset, ]
  if (anyDuplicated(rows, incomparables = NA)) {
    refuse(
      "subset names row ", rows[anyDuplicated(rows, incomparables = NA)], " more than once, and a ",
      "repeated row would count as new data. For a mask, use TRUE and FALSE, not 1 and 0."
    )
  }
  data[subset, , drop = FALSE]
}

# Cluster labels follow their rows into a subset. A column's name stays as it is.
chosen_labels <- function(clusters, data, subset) {
  if (length(clusters) != nrow(data) || !is.atomic(clusters)) {
    return(clusters)
  }
  chosen_rows(data.frame(label = clusters, row.names = rownames(data)), subset)$label
}
