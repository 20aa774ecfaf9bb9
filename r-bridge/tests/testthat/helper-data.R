if (can_run_examples()) {
  marks <- local({
    utils::data("marks", package = "ggm", envir = environment())
    marks
  })
  groups <- c("closed", "closed", "open", "open", "open")
  fit <- selgraph(marks, communities = groups, seed = 1)
}
