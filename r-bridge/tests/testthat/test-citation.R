test_that("the citation has the paper and the package, each with its year", {
  entries <- format(utils::citation("selgraph"), style = "text")
  expect_match(entries[1], "Guglielmini S, Claeskens G, Panigrahi S (2025)", fixed = TRUE)
  expect_match(entries[2], "The selgraph developers \\(20[0-9]{2}\\)")
  expect_match(entries[2], format(utils::packageVersion("selgraph")), fixed = TRUE)
})
