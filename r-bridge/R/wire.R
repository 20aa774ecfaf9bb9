# Turns R values into bytes for Python, and back.
#
# A message is a list of raw vectors. The first is JSON: a tree of nodes that describe the value.
# The others are blobs, which hold numbers as little-endian doubles. A node's `part` is the number
# of its blob. selgraph/_bridge/wire.py is the other end, and lists the types of node.

bytes_per_double <- 8

encode <- function(value) {
  blobs <- list()
  add_blob <- function(bytes) {
    blobs[[length(blobs) + 1]] <<- bytes
    length(blobs)
  }
  root <- describe_value(value, add_blob)
  json <- jsonlite::toJSON(root, auto_unbox = TRUE, null = "null", na = "null")
  c(list(charToRaw(enc2utf8(json))), blobs)
}

# Returns the node of `x`. `add_blob` stores bytes, and returns the number of their blob.
describe_value <- function(x, add_blob) {
  if (is.null(x)) {
    NULL
  } else if (is.raw(x)) {
    list(type = "raw", part = add_blob(x))
  } else if (is.data.frame(x)) {
    describe_frame(x, add_blob)
  } else if (is.list(x)) {
    items <- lapply(unname(x), describe_value, add_blob = add_blob)
    list(type = "list", items = items, names = as_json_strings(names(x)))
  } else if (is.matrix(x)) {
    describe_matrix(x, add_blob)
  } else if (is.atomic(x)) {
    c(describe_vector(x, add_blob), list(names = as_json_strings(names(x))))
  } else {
    refuse(
      "Pass a vector, a matrix, a data frame or a list. An object of class '", class(x)[1],
      "' cannot be used here."
    )
  }
}

describe_frame <- function(frame, add_blob) {
  is_plain <- vapply(frame, function(column) is.atomic(column) && NCOL(column) == 1, logical(1))
  if (!all(is_plain)) {
    refuse(
      "Give each variable a plain column. Column '", names(frame)[!is_plain][1],
      "' holds a list or several columns."
    )
  }
  has_row_names <- .row_names_info(frame) > 0 # negative if the rows are only numbered
  node <- list(
    type = "frame",
    items = lapply(unname(as.list(frame)), describe_vector, add_blob = add_blob),
    names = as_json_strings(names(frame)),
    rows = if (has_row_names) as_json_strings(rownames(frame)) else NULL
  )
  add_reading(node, frame)
}

describe_matrix <- function(matrix, add_blob) {
  shape <- list(
    dim = dim(matrix),
    names = as_json_strings(colnames(matrix)),
    rows = as_json_strings(rownames(matrix))
  )
  add_reading(c(describe_vector(matrix, add_blob), shape), matrix)
}

# Numbers and logicals go into a blob. Everything else, such as a factor or a date, is text.
describe_vector <- function(x, add_blob) {
  x <- replace_missing_codes(x)
  value_labels <- list_value_labels(x)
  if (inherits(x, "haven_labelled")) {
    x <- as.vector(unclass(x))
  }
  if (is.numeric(x) || is.logical(x)) {
    type <- if (inherits(x, "integer64")) "double" else typeof(x)
    bytes <- writeBin(as.double(x), raw(), endian = "little")
    return(list(type = type, part = add_blob(bytes), value_labels = value_labels))
  }

  node <- list(type = "text", items = as_json_strings(x))
  if (is.factor(x)) {
    node$levels <- as_json_strings(levels(x))
    node$ordered <- is.ordered(x)
  }
  if (inherits(x, "difftime")) {
    node$is_duration <- TRUE
  }
  node
}

# I() makes jsonlite write an array even for a single string. NULL stays NULL.
as_json_strings <- function(x) {
  if (is.null(x)) NULL else I(enc2utf8(as.character(x)))
}

decode <- function(parts) {
  root <- jsonlite::parse_json(rawToChar(parts[[1]]))
  build_value(root, blobs = parts[-1])
}

# Returns the R value that a node describes.
build_value <- function(node, blobs) {
  if (is.null(node)) {
    return(NULL)
  }
  value <- switch(node$type,
    raw = blobs[[node$part]],
    list = lapply(node$items, build_value, blobs = blobs),
    frame = lapply(node$items, build_value, blobs = blobs),
    text = build_strings(node$items),
    build_numbers(blobs[[node$part]], node$type)
  )
  if (!is.null(node$levels)) {
    value <- factor(value, levels = build_strings(node$levels), ordered = node$ordered)
  }
  if (!is.null(node$dim)) {
    dim(value) <- unlist(node$dim)
  }
  if (!is.null(node$names)) {
    names(value) <- build_strings(node$names)
  }
  if (node$type != "frame") {
    return(value)
  }
  keep_reading(build_frame(value, row_names = node$rows), node)
}

build_frame <- function(columns, row_names) {
  has_columns <- length(columns) > 0
  frame <- if (has_columns) list2DF(columns) else list2DF(nrow = length(row_names))
  if (!is.null(row_names)) {
    rownames(frame) <- make.unique(build_strings(row_names)) # pandas allows repeats
  }
  frame
}

# JSON's null is a missing string.
build_strings <- function(items) {
  vapply(items, function(item) if (is.null(item)) NA_character_ else item, character(1))
}

# `type` is "logical", "integer" or "double".
build_numbers <- function(bytes, type) {
  count <- length(bytes) / bytes_per_double
  numbers <- readBin(bytes, what = "double", n = count, endian = "little")
  numbers[is.na(numbers)] <- NA # Python sends NaN for a missing value
  as.vector(numbers, mode = type)
}
