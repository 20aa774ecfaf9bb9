# Lints all R code with lintr, and fails if it finds anything. Run it from the project's root.

# lintr finds a package's own functions only once the package is installed.
temporary_library <- tempfile()
dir.create(temporary_library)
install.packages("r-bridge", lib = temporary_library, repos = NULL, type = "source", quiet = TRUE)
.libPaths(c(temporary_library, .libPaths()))

folders <- c("r-bridge", "scripts", "selgraph", "tests")
files <- list.files(folders, pattern = "[.]R(md)?$", recursive = TRUE, full.names = TRUE)
linters <- lintr::linters_with_defaults(lintr::line_length_linter(100))

has_lints <- FALSE
for (file in files) {
  lints <- lintr::lint(file, linters = linters)
  if (length(lints) > 0) {
    print(lints)
    has_lints <- TRUE
  }
}
quit(status = if (has_lints) 1 else 0)
