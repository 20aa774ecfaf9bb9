# Turns a formula, nodes ~ covariates, into what Python needs.
#
# R evaluates the right side, so that factor(), poly() and the rest work as usual. The left side
# goes to Python as text, where it is parsed and never run.

# Returns a list of
#   left:    the nodes, as text for Python;
#   right:   the right side as it was written, or NULL if there is none;
#   used:    the columns of `data` that the right side uses;
#   outside: its terms that use other variables;
#   matrix:  its model matrix in these `rows`, with each column named after its term, or NULL.
evaluate_formula <- function(formula, data, rows) {
  nodes <- translate_nodes(formula[[2]])
  without_covariates <- list(
    left = nodes, right = NULL, used = character(), outside = character(), matrix = NULL
  )
  is_one_sided <- length(formula) < 3
  if (is_one_sided) {
    return(without_covariates)
  }

  covariates <- formula[-2]
  if ("." %in% all.vars(covariates)) {
    refuse("Name each covariate. The '.' belongs on the left, among the nodes.")
  }
  refuse_special_terms(formula[[3]])
  model_matrix <- build_model_matrix(covariates, data, rows)
  if (ncol(model_matrix) == 0) { # nodes are always centred, so ~ 0 asks for nothing
    return(without_covariates)
  }
  list(
    left = nodes,
    right = deparse1(formula[[3]]),
    used = intersect(all.vars(covariates), names(data)),
    outside = list_outside_terms(covariates, data),
    matrix = model_matrix
  )
}

list_outside_terms <- function(covariates, data) {
  is_outside <- function(term) !all(all.vars(str2lang(term)) %in% names(data))
  Filter(is_outside, attr(stats::terms(covariates), "term.labels"))
}

build_model_matrix <- function(covariates, data, rows) {
  frame <- build_model_frame(covariates, data, rows)
  model_matrix <- stats::model.matrix(covariates, data = replace_missing_codes(frame))
  term_labels <- c("(Intercept)", attr(attr(frame, "terms"), "term.labels"))
  term_numbers <- attr(model_matrix, "assign") # 0 is the intercept
  colnames(model_matrix) <- term_labels[term_numbers + 1]
  model_matrix
}

# The function or operator that a term calls, or "" for a name or a constant.
get_operator <- function(term) {
  if (is.call(term)) deparse1(term[[1]]) else ""
}

get_operands <- function(term) {
  as.list(term)[-1]
}

# Other packages give these a meaning. model.matrix() would drop them, or take them for covariates.
refuse_special_terms <- function(term) {
  operator <- get_operator(term)
  if (operator %in% c("|", "||", "cluster", "frailty", "Error")) {
    refuse(
      "Adjust for the groups with factor(), or pass clusters = for rows that depend on each ",
      "other. Random effects, such as ", deparse1(term), ", are not supported."
    )
  }
  if (operator == "offset") {
    refuse("Subtract the offset from the nodes, or drop it. ", deparse1(term), " is not supported.")
  }
  if (operator %in% c("+", "-", "*", "/", ":", "^", "%in%", "(")) {
    lapply(get_operands(term), refuse_special_terms)
  }
}

# Writes the left side as a flat sum of signed names: . - (a + b) becomes "+. -Q('a') -Q('b')".
translate_nodes <- function(term, sign = "+") {
  if (is.name(term)) {
    return(paste0(sign, quote_node(as.character(term))))
  }
  operator <- get_operator(term)
  if (!operator %in% c("+", "-", "(", "cbind")) {
    refuse(
      "The left of a formula must list columns, as in a + b or . - id; got ", deparse1(term), "."
    )
  }

  operands <- get_operands(term)
  signs <- rep(sign, length(operands))
  if (operator == "-") {
    # Both a - b and -b subtract their last operand.
    signs[length(signs)] <- if (sign == "+") "-" else "+"
  }
  paste(mapply(translate_nodes, operands, signs), collapse = " ")
}

# Q() is how a Python formula quotes a name. Backslashes and quotes inside it are escaped.
quote_node <- function(name) {
  if (name == ".") {
    return(name)
  }
  escaped <- gsub("([\\\\'])", "\\\\\\1", name)
  paste0("Q('", escaped, "')")
}
