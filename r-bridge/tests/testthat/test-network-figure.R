# The lines of an uncompressed PDF of the figure, without its dates.
draw_to_text <- function(fit, ...) {
  path <- tempfile(fileext = ".pdf")
  grDevices::pdf(path, width = 3.35, height = 4.2, compress = FALSE, useKerning = FALSE)
  tryCatch(plot(fit, ...), finally = grDevices::dev.off())
  lines <- readLines(path, encoding = "latin1")
  lines[!grepl("Date", lines)]
}

has_text <- function(lines, text) any(grepl(text, lines, fixed = TRUE))

jobs <- selgraph(attitude, communities = c("a", "a", "a", "b", "b", "b", "b"), seed = 1)
flowers <- selgraph_groups(iris, groups = "Species", seed = 1, n_perm = 99)

test_that("each option changes the network, for one fit and for groups", {
  options <- list(
    node_colors = "red", node_size = 2, edge_colors = c("green", "red"), edge_labels = TRUE,
    maximum = 2, legend = FALSE
  )
  for (fit in list(jobs, flowers)) {
    plain <- draw_to_text(fit)
    expect_identical(draw_to_text(fit), plain)
    for (name in names(options)) {
      expect_false(identical(do.call(draw_to_text, c(list(fit), options[name])), plain))
    }
  }
})

test_that("R's own colours are drawn, and the key says what is significant", {
  drawn <- draw_to_text(jobs, node_colors = c(b = "green"), edge_colors = 1)
  expect_true(has_text(drawn, "0.000 1.000 0.000 scn")) # matplotlib's green is darker
  expect_true(has_text(drawn, "unadjusted"))
  expect_true(has_text(draw_to_text(jobs, adjust = "holm"), "Holm"))
  expect_false(has_text(draw_to_text(jobs, legend = FALSE), "unadjusted"))
})

test_that("qgraph's arguments work where they mean the same as ours", {
  expect_identical(
    draw_to_text(jobs,
      color = c("red", "blue"), posCol = "black", negCol = "orange", edge.labels = TRUE,
      nodeNames = letters[1:7]
    ),
    draw_to_text(jobs,
      node_colors = c("red", "blue"), edge_colors = c("black", "orange"), edge_labels = TRUE,
      long_names = letters[1:7]
    )
  )
  expect_identical(
    draw_to_text(flowers, negCol = "black", main = "Irises"),
    draw_to_text(flowers, edge_colors = c(negative = "black"), main = "Irises")
  )
})

test_that("qgraph's other arguments are ignored, with a warning that says what to use", {
  remedies <- c(
    vsize = "node_size", groups = "communities", pie = "predictability", theme = "node_colors",
    cut = "level", minimum = "level", labels = "long_names", title = "main", lty = "qgraph itself",
    edge_label = "Did you mean edge_labels", curveAll = "curveAll"
  )
  for (name in names(remedies)) {
    for (fit in list(jobs, flowers)) {
      arguments <- c(list(fit), stats::setNames(list(1), name))
      expect_warning(do.call(draw_to_text, arguments), remedies[[name]],
        class = "selgraph_option_ignored"
      )
    }
  }
})

test_that("bad and doubled options are refused, and misplaced ones change nothing", {
  expect_error(draw_to_text(jobs, color = "bleu"), "'bleu' is not a colour")
  expect_error(draw_to_text(jobs, node_colors = c("red", NA)), "'NA' is not a colour")
  expect_error(draw_to_text(jobs, color = "red", node_colors = "red"), "either node_colors or")
  expect_error(draw_to_text(jobs, posCol = c("red", "blue")), "one colour each")
  expect_error(draw_to_text(jobs, node_size = c(1, 2)), "one value for each node")
  expect_warning(draw_to_text(jobs, "edges", legend = FALSE), "Only type = \"network\"")
  expect_warning(drawn <- draw_to_text(jobs, "edges", color = "red"), "Leave out color")
  expect_identical(drawn, draw_to_text(jobs, "edges"))
})

test_that("the arguments of title() still reach it", {
  drawn <- expect_silent(draw_to_text(jobs, main = "Attitudes", cex.main = 0.8, col.main = "red"))
  expect_true(has_text(drawn, "Attitudes"))
  expect_silent(draw_to_text(jobs, main = quote(lambda == 1)))
})
