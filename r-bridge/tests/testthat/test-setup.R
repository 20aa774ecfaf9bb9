# A script that answers as a Python of this version, logs its calls, and copies itself as a venv.
mock_python <- function(version, log) {
  writeLines(c(
    "#!/bin/sh", sprintf("echo \"$*\" >> '%s'", log),
    'if [ "$2" = venv ]; then mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; fi',
    paste("echo", version)
  ), path <- tempfile())
  Sys.chmod(path, "755")
  path
}

test_that("the setup checks Python first, says what it does, and rebuilds a bad environment", {
  skip_on_os("windows")
  Sys.setenv(R_USER_DATA_DIR = tempfile())
  on.exit(Sys.unsetenv("R_USER_DATA_DIR"))
  log <- tempfile()
  old <- mock_python("3.9", log)
  expect_error(selgraph_setup(".", old), "Python 3.11 or later, and found 3.9")
  expect_error(selgraph_setup(".", tempfile()), "found none")
  run_python(old, c("-m", "venv", "--clear", locate_venv()))
  pythons <- c(old, mock_python("3.11", log))
  expect_match(capture_messages(selgraph_setup(".", pythons))[1], "Making .* Python 3.11")
  expect_equal(format(get_python_version(locate_venv_python())), "3.11")
  expect_match(capture_messages(selgraph_setup(".", pythons))[1], "Installing")
  expect_match(utils::tail(readLines(log), 1), "pip install .*\\[plot,data\\]")
})

test_that("a Python that is too new for reticulate names the upgrade", {
  check <- function(...) do.call(require_reticulate_for, lapply(c(...), numeric_version))
  expect_error(check("3.12", "1.28"), "reticulate 1.33 or later, and this is 1.28")
  expect_error(check("3.14", "1.39"), "reticulate 1.40")
  expect_silent(check("3.12", "1.33"))
  expect_silent(check("3.11", "1.28"))
})
