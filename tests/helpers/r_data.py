"""R code that gives real data sets."""

MARKS = "data(marks, package = 'ggm', envir = environment()); marks"
