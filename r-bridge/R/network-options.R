# The options of the network figure, and what becomes of qgraph's arguments in plot()'s dots.

# qgraph's arguments that mean the same as one of ours.
qgraph_synonyms <- c(
  color = "node_colors", edge.labels = "edge_labels", nodeNames = "long_names",
  posCol = "edge_colors", negCol = "edge_colors"
)

# What to do in place of qgraph's other arguments.
qgraph_remedies <- list(
  "Use node_size, a multiple of the usual area, as in node_size = 1.5." =
    c("vsize", "vsize2", "node.width", "node.height"),
  "Give the groups to selgraph() as communities, which also define bridge centralities." = "groups",
  "Use predictability = TRUE, which draws each node's R2 with its interval." =
    c("pie", "pieColor", "pieBorder"),
  "Use node_colors and edge_colors. The default colours suit colour-blind readers and grey." =
    c("theme", "palette", "pastel", "gray", "edge.color", "unCol", "fade"),
  "Use level and adjust, which decide the edges that stand out." =
    c("cut", "minimum", "threshold", "alpha", "bonf", "OmitInsig"),
  "Use maximum, the weight that gets the widest line." = c("esize", "edge.width"),
  "Use long_names for a key, or rename the columns of the data." = "labels",
  "Use main." = "title",
  "Use layout, which takes coordinates too." = c("repulsion", "layout.par", "layoutScale"),
  "Open a device first, as in cairo_pdf(\"network.pdf\", width = 3.35, height = 4.1)." =
    c("filetype", "filename", "width", "height"),
  "Leave it out. The size of the type follows that of the device." =
    c("label.cex", "label.scale", "label.scale.equal", "legend.cex", "edge.label.cex"),
  "Leave it out, or draw weight_matrix() with qgraph itself." =
    c("bg", "font", "lty", "mar", "pty", "shape", "curve", "negDashed", "details", "legend.mode")
)

network_defaults <- list(
  node_colors = NULL, node_size = 1, edge_colors = NULL, edge_labels = FALSE, maximum = NULL,
  legend = TRUE
)

# Warns of the arguments that this `type` of figure ignores. `labels` are the names in the dots.
warn_of_ignored_arguments <- function(type, options, labels) {
  warn <- function(...) warn_with_code(paste0(..., " [option-ignored]"), "option-ignored")
  if (type != "network") {
    is_default <- mapply(identical, options[names(network_defaults)], network_defaults)
    misplaced <- c(names(network_defaults)[!is_default], intersect(labels, names(qgraph_synonyms)))
    if (length(misplaced) > 0) {
      warn("Leave out ", toString(misplaced), ". Only type = \"network\" takes that.")
    }
  }
  for (label in setdiff(labels, c("", names(qgraph_synonyms)))) {
    is_remedy <- vapply(qgraph_remedies, is.element, el = label, logical(1))
    if (any(is_remedy)) {
      warn(names(qgraph_remedies)[is_remedy], " plot() ignores qgraph's ", label, ".")
    } else if (!is_title_argument(label)) {
      warn(describe_unused(label, known = c(names(formals(plot.selgraph)), "main")))
    }
  }
}

# Those of the `dots` that go on to title(). An unnamed one is the title itself.
keep_title_arguments <- function(dots) {
  labels <- pad_names(names(dots), count = length(dots))
  is_qgraphs <- labels %in% c(names(qgraph_synonyms), unlist(qgraph_remedies))
  is_known <- !nzchar(labels) | vapply(labels, is_title_argument, logical(1))
  dots[is_known & !is_qgraphs]
}

is_title_argument <- function(label) {
  is_own <- !is.na(pmatch(label, names(formals(graphics::title))))
  is_own || label %in% names(graphics::par())
}

# Returns the options as Python takes them, with those that the `dots` have under qgraph's names.
pack_network_options <- function(options, dots) {
  for (label in intersect(names(dots), names(qgraph_synonyms))) {
    own <- qgraph_synonyms[[label]]
    if (!identical(options[[own]], network_defaults[[own]])) {
      refuse("Give either ", own, " or ", label, ". They set the same thing.")
    }
  }
  for (label in intersect(names(dots), c("color", "edge.labels", "nodeNames"))) {
    options[qgraph_synonyms[[label]]] <- dots[label]
  }
  by_sign <- list(positive = dots[["posCol"]], negative = dots[["negCol"]])
  if (any(lengths(by_sign) > 1)) {
    refuse("Give posCol and negCol one colour each, as in edge_colors. Weak edges are paler.")
  }
  if (any(lengths(by_sign) == 1)) {
    options$edge_colors <- lapply(by_sign[lengths(by_sign) == 1], unname)
  }

  options["layout"] <- list(pack_layout(options$layout))
  for (name in c("node_colors", "edge_colors")) {
    options[name] <- list(encode_colours(options[[name]], name))
  }
  options
}

# R's colours as "#RRGGBB", with their names. One that is partly transparent becomes paler.
encode_colours <- function(colours, argument) {
  if (is.null(colours)) {
    return(NULL)
  }
  vapply(as.list(colours), function(colour) {
    channels <- tryCatch(grDevices::col2rgb(colour, alpha = TRUE), error = function(error) NULL)
    if (length(colour) != 1 || is.na(colour) || is.null(channels)) {
      refuse(
        "Give ", argument, " colours by name or by code, as in \"navy\" or \"#0072B2\". ",
        "'", toString(colour), "' is not a colour."
      )
    }
    shares <- channels[, 1] / 255
    on_white <- 1 - shares[["alpha"]] * (1 - shares)
    grDevices::rgb(on_white[["red"]], on_white[["green"]], on_white[["blue"]])
  }, character(1))
}
