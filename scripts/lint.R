# lintr finds a package's own functions only once it is installed.
dir.create(library <- tempfile())
install.packages("r-bridge", library, repos = NULL, type = "source", quiet = TRUE)
.libPaths(c(library, .libPaths()))

folders <- c("r-bridge", "scripts", "selgraph", "tests")
files <- list.files(folders, "[.]R(md)?$", recursive = TRUE, full.names = TRUE)
rules <- lintr::linters_with_defaults(lintr::line_length_linter(100))
found <- Filter(length, lapply(files, lintr::lint, linters = rules))
invisible(lapply(found, print))
quit(status = length(found) > 0)
