# Puts a data frame's columns in the engine's three forms: numbers, text and factors.

engine_columns <- function(data, request) {
  columns <- lapply(data, engine_column)
  unusable <- names(columns)[vapply(columns, is.null, NA)]
  for (name in intersect(unusable, c(strsplit(request, "[^[:alnum:]._]+")[[1]], strsplit(request, "[`\"]")[[1]]))) {
    refuse("The column '", name, "' is not a plain vector. Give each of its parts a column of its own.")
  }
  Filter(Negate(is.null), columns)
}

# NULL for what has no such form.
engine_column <- function(x) {
  if (is.factor(x)) {
    # addNA() makes a level of NA, which is then a category like any other.
    structure(as.integer(x), levels = replace(levels(x), is.na(levels(x)), "NA"), class = "factor")
  } else if (inherits(x, "Date")) {
    format(x, "%Y-%m-%d")
  } else if (inherits(x, "POSIXt")) {
    format(as.POSIXct(x), "%Y-%m-%d %H:%M:%OS6", tz = "UTC")
  } else if (is.atomic(x) && NCOL(x) == 1) {
    plain_column(x)
  }
}

plain_column <- function(x) {
  if (is.character(x) || inherits(x, "integer64")) {
    as.character(x)
  } else if (is.logical(x) && !all(is.na(x))) {
    factor(x, c(FALSE, TRUE))
  } else if (!is.complex(x) && !is.raw(x)) {
    as.double(replace(unclass(x), is.na(x), NA))
  }
}

as_data <- function(data) {
  if (!is.list(data) || is.null(names(data)) || length(unique(vapply(data, NROW, 1))) != 1) {
    refuse("`data` must be a data frame, with one row for each visit.")
  }
  as.data.frame(data, optional = TRUE)
}
