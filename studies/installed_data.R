# Returns the tables of the data sets in these packages, by names such as "MASS::Boston".
# A table is a data frame, or a numeric matrix that is no array of counts.
function(packages) {
  listed <- utils::data(package = packages)$results
  tables <- list()
  for (row in seq_len(nrow(listed))) {
    package <- listed[row, "Package"]
    # An item reads "name", or "name (file)" if its file holds several.
    words <- strsplit(listed[row, "Item"], "[ ()]+")[[1]]
    loaded <- new.env()
    try(utils::data(list = words[length(words)], package = package, envir = loaded), silent = TRUE)
    object <- loaded[[words[1]]]
    if (is.matrix(object) && is.numeric(object) && !is.table(object)) {
      object <- as.data.frame(unclass(object))
    }
    if (is.data.frame(object)) {
      class(object) <- "data.frame"
      is_plain <- vapply(object, function(x) is.atomic(x) && is.null(dim(x)), logical(1))
      tables[[paste0(package, "::", words[1])]] <- object[is_plain]
    }
  }
  tables
}
