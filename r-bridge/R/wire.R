# R values as a list of raw vectors: JSON first, then the numbers that it points to.
# selgraph/_bridge/wire.py is the other end.

encode <- function(value) {
  blobs <- list()
  keep <- function(bytes) {
    blobs[[length(blobs) + 1]] <<- bytes
    length(blobs)
  }
  json <- jsonlite::toJSON(describe(value, keep), auto_unbox = TRUE, null = "null", na = "null")
  c(list(charToRaw(enc2utf8(json))), blobs)
}

texts <- function(x) if (!is.null(x)) I(enc2utf8(as.character(x)))

describe <- function(x, keep) {
  if (is.null(x)) {
    NULL
  } else if (is.raw(x)) {
    list(type = "raw", part = keep(x))
  } else if (is.data.frame(x)) {
    nested <- vapply(x, function(column) !is.atomic(column) || NCOL(column) != 1, logical(1))
    if (any(nested)) refuse("Column '", names(x)[nested][1], "' holds a list or several columns.")
    rows <- if (.row_names_info(x) > 0) texts(rownames(x))
    items <- lapply(unname(as.list(x)), describe_vector, keep)
    list(type = "frame", items = items, names = texts(names(x)), rows = rows)
  } else if (is.list(x)) {
    list(type = "list", items = lapply(unname(x), describe, keep), names = texts(names(x)))
  } else if (is.matrix(x)) {
    labels <- list(dim = dim(x), names = texts(colnames(x)), rows = texts(rownames(x)))
    c(describe_vector(x, keep), labels)
  } else if (is.atomic(x)) {
    c(describe_vector(x, keep), list(names = texts(names(x))))
  } else {
    refuse("An object of class '", class(x)[1], "' cannot be used here.")
  }
}

describe_vector <- function(x, keep) {
  x <- without_missing_codes(x)
  if (inherits(x, "haven_labelled")) x <- as.vector(unclass(x))
  if (is.numeric(x) || is.logical(x)) {
    type <- if (inherits(x, "integer64")) "double" else typeof(x)
    list(type = type, part = keep(writeBin(as.double(x), raw(), endian = "little")))
  } else {
    categories <- if (is.factor(x)) list(levels = texts(levels(x)), ordered = is.ordered(x))
    c(list(type = "text", items = texts(x)), categories)
  }
}

decode <- function(parts) build(jsonlite::parse_json(rawToChar(parts[[1]])), parts[-1])

strings <- function(items) {
  if (!is.null(items)) vapply(items, function(x) if (is.null(x)) NA_character_ else x, "")
}

build <- function(node, blobs) {
  if (is.null(node)) {
    return(NULL)
  }
  value <- switch(node$type,
    raw = blobs[[node$part]],
    list = ,
    frame = lapply(node$items, build, blobs),
    text = strings(node$items),
    build_numbers(blobs[[node$part]], node$type)
  )
  if (!is.null(node$levels)) value <- factor(value, strings(node$levels), ordered = node$ordered)
  if (!is.null(node$dim)) dim(value) <- unlist(node$dim)
  if (!is.null(node$names)) names(value) <- strings(node$names)
  if (node$type == "frame") {
    value <- list2DF(value)
    if (!is.null(node$rows)) rownames(value) <- make.unique(strings(node$rows))
  }
  value
}

build_numbers <- function(bytes, type) {
  numbers <- readBin(bytes, "double", length(bytes) / 8, endian = "little")
  numbers[is.na(numbers)] <- NA
  as.vector(numbers, type)
}
