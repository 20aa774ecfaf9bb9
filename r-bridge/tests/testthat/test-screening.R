write_lines <- function(lines) {
  path <- tempfile(fileext = ".csv")
  writeLines(lines, path)
  path
}

write_table <- function(table, title = character()) {
  write_lines(c(title, utils::capture.output(utils::write.csv(table, row.names = FALSE))))
}

list_codes <- function(...) {
  note_table(suppressWarnings(selgraph(..., seed = 1)))$code
}

draw_items <- function(n) {
  set.seed(1)
  latent <- matrix(rnorm(4 * n), n) + rnorm(n)
  as.data.frame(matrix(findInterval(latent, c(-1.7, -0.6, 0.6, 1.7)) + 1, n))
}

test_that("a reader's remarks reach the notes, however the table is cut down", {
  flawed <- marks
  flawed$algebra[3] <- -99
  table <- read_data(write_table(flawed, title = "Wave 2"), na_values = -99)
  factor <- 2
  cut_down <- list(
    table, table[1:4], table[2:80, c("algebra", "vectors")], subset(table, vectors > 20),
    transform(table, vectors = factor * vectors)
  )
  for (each in cut_down) {
    expect_true(all(c("lines-skipped", "read-as-missing") %in% list_codes(each, missing = "drop")))
  }
  expect_true("read-as-missing" %in% list_codes(algebra + vectors ~ statistics, table))
  expect_false("read-as-missing" %in% list_codes(table[c("vectors", "analysis")]))
  expect_identical(table[, "vectors"], as.integer(marks$vectors))

  halves <- list(first = table[1:44, ], second = table[45:88, ])
  compared <- suppressWarnings(selgraph_groups(halves, missing = "drop", seed = 1, n_perm = 99))
  expect_true("lines-skipped" %in% note_table(compared)$code)
})

test_that("a clean file gives a plain data frame", {
  expect_identical(class(read_data(write_table(marks))), "data.frame")
})

test_that("the remarks on a matrix reach the notes, and are not printed with it", {
  matrix <- read_correlations(write_lines(c(",a,b,c", "a,,,", "b,.42**,,", "c,.31*,.55**,")))
  expect_true("stars-dropped" %in% list_codes(matrix, nobs = 200))
  expect_length(utils::capture.output(print(matrix)), 4)
})

test_that("ids that repeat in a file get the note, and can be the clusters", {
  visits <- cbind(subject = rep(paste0("p", 1:44), 2), marks)
  expect_warning(table <- read_data(write_table(visits)), class = "selgraph_repeated_subjects")
  expect_true("repeated-subjects" %in% list_codes(table))
  expect_equal(
    coef(selgraph(table[88:5, ], clusters = "subject", seed = 1)),
    coef(selgraph(visits[88:5, ], clusters = "subject", seed = 1))
  )
})

test_that("factors whose levels fell into alphabetical order get a warning", {
  words <- c("Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree")
  items <- draw_items(300)
  sorted <- as.data.frame(lapply(items, function(x) ordered(words[x])))
  proper <- as.data.frame(lapply(items, function(x) ordered(words[x], words)))
  expect_true("unordered-categories" %in% list_codes(sorted, correlation = "polychoric"))
  expect_false("unordered-categories" %in% list_codes(proper, correlation = "polychoric"))
})

test_that("haven's label for no answer gets a warning until its code is missing", {
  items <- draw_items(300)
  items$V1[1:3] <- 6
  items$V1 <- haven::labelled(items$V1, c(never = 1, always = 5, Refusal = 6))
  expect_warning(selgraph(items, seed = 1), "'Refusal'", class = "selgraph_non_answer_label")
  expect_false("non-answer-label" %in% list_codes(items[-(1:3), ]))
})

test_that("imputations, durations and dates are refused for what they are", {
  imputed <- structure(list(data = marks, call = quote(mice(marks))), class = "mids")
  expect_error(selgraph(imputed), "original data.*'mids' holds several imputations")
  expect_error(selgraph(. ~ algebra, imputed), "holds several imputations")
  waiting <- cbind(marks, wait = as.difftime(sqrt(1:88), units = "days"))
  expect_error(selgraph(waiting), "'wait' is not numeric: it holds durations")
  expect_error(selgraph(waiting, correlation = "spearman"), "it holds durations")
  expect_error(selgraph(cbind(marks, day = as.Date("2020-01-01") + 1:88)), "it holds dates")
})

test_that("NA as a factor's level is a missing value", {
  items <- draw_items(300)
  items$V1[1:5] <- NA
  with_level <- transform(items, V1 = addNA(ordered(V1)))
  fit_items <- function(x) selgraph(x, correlation = "polychoric", missing = "pairwise", seed = 1)
  expect_equal(coef(fit_items(with_level)), coef(fit_items(items)))
})

test_that("an object that holds a matrix is refused by its own class", {
  tested <- structure(list(r = cor(marks), Call = quote(corr.test(marks))), class = "psych")
  expect_error(selgraph(tested, nobs = 88), "It has the class 'psych'")
})
