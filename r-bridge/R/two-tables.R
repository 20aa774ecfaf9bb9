# Takes two groups as NetworkComparisonTest::NCT() does: as its first two arguments.

# A table of one column can be a label for each row.
is_second_table <- function(groups) {
  is_table(groups) && ncol(groups) > 1
}

# Labels for the groups of two tables: the names of their variables, if both `expressions` are such.
name_two_groups <- function(expressions) {
  are_variables <- all(vapply(expressions, is.name, logical(1)))
  labels <- if (are_variables) vapply(expressions, as.character, character(1))
  is_usable <- are_variables && !anyDuplicated(labels) && !any(startsWith(labels, "."))
  if (is_usable) labels else c("first", "second")
}

# Shows the call that works, for those uses of several tables that do not.
refuse_other_uses_of_tables <- function(x, groups, data) {
  if (!is_second_table(groups)) {
    return(invisible())
  }
  if (inherits(x, "formula")) {
    refuse(
      "Give a formula one table with a column for the groups, as in selgraph_groups(. ~ age, ",
      "groups = \"wave\", data = rbind(cbind(t1, wave = 1), cbind(t2, wave = 2)))."
    )
  }
  if (is_table(data)) {
    refuse("Pass three tables or more in a list, as in selgraph_groups(list(a = a, b = b, c = c)).")
  }
}

# NCT() also takes two fitted networks, whose data it finds in them.
refuse_fitted_networks <- function(x, groups) {
  is_plain_list <- is.list(x) && !is.object(x)
  given <- c(if (is_plain_list) x else list(x), list(groups))
  fits <- Filter(function(value) inherits(value, c("selgraph", "bootnetResult")), given)
  if (length(fits) == 0) {
    return(invisible())
  }
  if (inherits(fits[[1]], "bootnetResult")) {
    refuse(
      "Pass the networks' data, as in selgraph_groups(net1$data, net2$data, ",
      "method = \"edgewise\"). A comparison selects one graph from the data of all groups."
    )
  }
  refuse(
    "Pass the data of the fits, as in ", spell_comparison(fits), ". A fit holds no raw data, and ",
    "a comparison selects one graph from the data of all groups."
  )
}

# The call that compares the tables of two fits, under their own names if the fits know those.
spell_comparison <- function(fits) {
  tables <- lapply(unname(fits), function(fit) fit[["call"]]$x)
  is_named <- function(table) is.name(table) && !identical(table, data_placeholder)
  if (length(tables) != 2 || !all(vapply(tables, is_named, logical(1)))) {
    tables <- list(quote(data1), quote(data2))
  }
  deparse1(as.call(c(quote(selgraph_groups), tables, method = fits[[1]]$method)))
}
