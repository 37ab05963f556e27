# The options that may name an outcome, from the forms that R's users know to the engine's [OUTCOME=]VALUE.

engine_options <- function(options, data) {
  options <- with_censored_level(with_formula_texts(options, data), data)
  if (!is.null(options[["family"]])) options <- with_family_words(options)
  for (name in intersect(c("link", "trials", "grades", "transform"), names(options))) {
    if (!is.null(names(options[[name]]))) options[[name]] <- by_outcome(options[[name]])
  }
  for (name in intersect(c("transform_knots", "hazard_knots"), names(options))) options[name] <- list(without_percents(options[[name]]))
  options
}

# The names that quantile() gives are no outcomes, and its values are places even if there is one, and it is whole.
without_percents <- function(knots) {
  if (is.numeric(knots) && length(names(knots)) > 0 && all(endsWith(names(knots), "%"))) {
    as.list(unname(knots))
  } else if (is.list(knots)) {
    lapply(knots, without_percents)
  } else {
    knots
  }
}

by_outcome <- function(values) {
  texts <- vapply(values, paste, "", collapse = ",", USE.NAMES = FALSE)
  if (is.null(names(values))) texts else paste0(names(values), ifelse(nzchar(names(values)), "=", ""), texts)
}

with_family_words <- function(options) {
  given <- options[["family"]]
  if (length(given) == 0) refuse("`family` is empty. Give one, as in family = \"poisson\", or remove it.")
  families <- lapply(if (is.function(given) || inherits(given, "family")) list(given) else given, as_family)
  words <- lapply(families, `[[`, "word")
  links <- unlist(lapply(families, `[[`, "link"))
  if (length(links) > 0) {
    check_binomial(options[["formula"]], families)
    options$link <- with_links(options[["link"]], links)
  }
  options$family <- by_outcome(words)
  options
}

as_family <- function(x) {
  if (identical(x, "binomial") || identical(x, "gaussian")) x <- getExportedValue("stats", x)
  if (is.function(x)) x <- tryCatch(x(), error = function(error) NULL)
  if (is.character(x) && !anyNA(x)) {
    return(list(word = x))
  }
  if (!inherits(x, "family")) {
    refuse("`family` takes words, or families as glm() does. Put several of those in a list, as in list(a = poisson(), b = binomial()).")
  }
  switch(paste(x$family, x$link),
    "gaussian identity" = list(word = "normal"),
    "poisson log" = list(word = "poisson"),
    "binomial logit" = ,
    "binomial probit" = list(word = "binary", link = x$link),
    refuse(
      "There is no ", x$family, " family with the ", x$link, " link. Use gaussian(), poisson(), binomial() or binomial(\"probit\"), ",
      "or one of \"t\", \"ordinal\", \"negbin\", \"zip\" and \"zinb\"."
    )
  )
}

# The logit is the default, so binomial() gives way to `link`.
with_links <- function(given, links) {
  probits <- links[links == "probit"]
  if (length(probits) > 0 && length(given) > 0) refuse("binomial(\"probit\") and `link` both give a link. Give all the links in `link`.")
  if (length(probits) == 0) given else links
}

check_binomial <- function(formula, families) {
  if (is.null(names(families)) && is.character(formula) && any(grepl("^\\s*cbind\\(", formula))) {
    refuse(
      "cbind() lists outcomes here, not successes and failures. Put the successes on the left, and name the column of trials ",
      "in `trials`. For several binary outcomes, give family = \"binary\"."
    )
  }
}

# Drawn values, as the kind of column that they replace, if that can hold them.
like_column <- function(values, own) {
  if (!is.factor(own) && (!is.logical(own) || all(is.na(own)))) {
    return(values)
  }
  kinds <- if (is.factor(own)) factor(levels(own), levels(own), ordered = is.ordered(own)) else c(FALSE, TRUE)
  labels <- if (is.factor(own)) levels(own) else kinds
  places <- match(values, if (is.numeric(values)) suppressWarnings(as.double(labels)) else as.character(labels), incomparables = NA)
  if (identical(is.na(places), is.na(values))) kinds[places] else values
}
