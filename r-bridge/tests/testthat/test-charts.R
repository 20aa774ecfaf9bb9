# Draws on a PDF device as wide as a journal's column, and returns what the drawing gave, the number
# of pages, and each text with its size and its place in points, from the top down.
read_chart <- function(drawing, width = 3.35, height = 4) {
  path <- tempfile(fileext = ".pdf")
  pdf(path, width, height, compress = FALSE, useKerning = FALSE)
  value <- tryCatch(drawing, finally = dev.off())
  lines <- readLines(path, warn = FALSE, encoding = "latin1")
  pattern <- "Tf (\\S+) (\\S+) \\S+ \\S+ (\\S+) (\\S+) Tm \\((.*)\\) Tj"
  texts <- utils::strcapture(pattern, grep(pattern, lines, value = TRUE),
    proto = data.frame(across = 0, up = 0, x = 0, y = 0, text = "")
  )
  texts$text <- gsub("\\", "", texts$text, fixed = TRUE)
  texts$size <- pmax(texts$across, texts$up)
  list(
    value = value,
    texts = texts[order(-texts$y), ],
    words = paste(texts$text, collapse = " "),
    n_pages = sum(grepl("/Type /Page ", lines, fixed = TRUE))
  )
}

read_rows <- function(chart, names) {
  level <- chart$texts[chart$texts$up == 0, ]
  intersect(sub(" .*", "", level$text), names)
}

test_that("the chart of edges says what it leaves out, and what is adjusted", {
  fit <- selgraph(attitude, seed = 1)
  edges <- edge_table(fit, adjust = "holm")
  cut <- sprintf("The 3 strongest of %d selected edges", nrow(edges))
  chart <- read_chart(plot(fit, "edges", max_edges = 3, adjust = "holm"))
  expect_equal(chart$value, edges[order(-abs(edges$estimate))[1:3], ])
  expect_match(chart$words, cut)
  expect_match(chart$words, "0.05 (Holm-adjusted)", fixed = TRUE)
  expect_match(chart$words, "with unadjusted 95% CI")

  titled <- read_chart(plot(fit, "edges", max_edges = 3, main = "Mine", xlab = "Weight"))
  expect_match(titled$words, cut)
  expect_match(titled$words, "Mine")
  expect_false(grepl("Partial correlation", titled$words))
  expect_false(grepl("strongest", read_chart(plot(fit, "edges", max_edges = 3, main = ""))$words))
  expect_match(read_chart(plot(fit, "edges", max_edges = Inf))$words, paste("All", nrow(edges)))
})

test_that("the grid, the chart and the table rank nodes alike", {
  for (method in c("smle", "edgewise")) {
    fit <- selgraph(quakes, method = method, seed = 1)
    table <- centrality_table(fit, "NS")
    ranked <- table$node[order(-table$estimate)]
    chart <- read_chart(plot(fit, "centrality", level = 0.9))
    grid <- read_chart(plot(fit, "differences", main = "A"))
    expect_equal(read_rows(chart, fit$nodes), ranked)
    expect_equal(read_rows(grid, fit$nodes), ranked)
    expect_match(chart$words, "Node strength, with 90% CI")
    expect_match(grid$words, "Node strength")
    n_differing <- sum(difference_table(fit, "NS")$pvalue_adj <= 0.05)
    expect_match(grid$words, sprintf("%d of 10 pairs differ.*FDR-adjusted", n_differing))
  }
})

test_that("groups have a chart of their differences, and one of their own centralities", {
  fit <- selgraph_groups(droplevels(iris[51:150, ]), "Species", seed = 1, n_perm = 99)
  expect_match(
    read_chart(plot(fit, "edges"))$words,
    "Difference in partial correlation: versicolor minus virginica"
  )
  chart <- read_chart(plot(fit, "centrality", measure = "EI", by_group = TRUE))
  for (group in fit$groups) {
    own <- centrality_table(fit$networks[[group]], "EI")
    expect_equal(chart$value[chart$value$group == group, names(own)], own, ignore_attr = TRUE)
    expect_true(group %in% chart$texts$text)
  }
  means <- tapply(chart$value$estimate, chart$value$node, mean)
  expect_equal(read_rows(chart, fit$nodes), names(sort(means, decreasing = TRUE)))
  expect_error(plot(fit, "edges", by_group = TRUE), "leave out by_group")
  expect_error(plot(fit$networks[[1]], "centrality", by_group = TRUE), "has no groups")
})

test_that("long names stay legible, and within a column", {
  long <- stats::setNames(quakes, paste("How much of it was there, at the time:", names(quakes)))
  fit <- selgraph(long, method = "edgewise")
  for (type in c("edges", "centrality", "differences", "pairs")) {
    texts <- read_chart(plot(fit, type, max_edges = 4))$texts
    expect_gte(min(texts$size), 6)
    expect_gte(min(texts$x, texts$y), 0)
  }
})

test_that("each chart takes one place of a layout, and restores the parameters", {
  fit <- selgraph(quakes, method = "edgewise")
  dropped <- case_drop(fit, quakes, runs = 200)
  set_by_any_plot <- c("usr", "xaxp", "yaxp", "fig", "mfg")
  chart <- read_chart(width = 7, height = 9, {
    par(mfrow = c(3, 2))
    before <- par(no.readonly = TRUE)
    plot(fit, "edges", main = expression(rho))
    plot(fit, "centrality", measure = c("NS", "EI"))
    plot(fit, "differences", sub = "Below")
    plot(fit, "pairs")
    plot(dropped)
    plot(fit, "differences", measure = "edge")
    kept <- setdiff(names(before), set_by_any_plot)
    expect_equal(par(no.readonly = TRUE)[kept], before[kept])
    par("mfg")
  })
  expect_equal(chart$value, c(3, 2, 3, 2))
  expect_equal(chart$n_pages, 1)
})

test_that("a case-dropping result that was kept without its chart's key is drawn the same", {
  dropped <- case_drop(selgraph(quakes, method = "edgewise"), quakes, runs = 200)
  words <- read_chart(plot(dropped))$words
  expect_match(words, sprintf("Expected influence: CS = %.2f", dropped$cs[["EI"]]))
  dropped$figure$key <- NULL
  expect_equal(read_chart(plot(dropped))$words, words)
})

test_that("a fraction in max_edges is rounded down", {
  chart <- read_chart(plot(selgraph(attitude, seed = 1), "edges", max_edges = 5 / 2))
  expect_identical(nrow(chart$value), 2L)
})
