# Formulas become text. The engine sees only the data, so short variables, as in bs(x, df = k), are written into them.

formula_operators <- c("+", "-", "*", "/", ":", "^", "%in%", "|", "||", "(", "{")

# Formulas may stand anywhere among the options.
with_formula_texts <- function(options, data) {
  lapply(options, function(x) {
    if (inherits(x, "formula")) formula_text(x, data) else if (is.list(x) && !inherits(x, "family")) with_formula_texts(x, data) else x
  })
}

formula_text <- function(formula, data) {
  value_of <- function(name) constant(name, data, environment(formula))
  sides <- if (length(formula) == 3) {
    list(with_constants(formula[[2]], value_of), terms_with_constants(formula[[3]], value_of))
  } else if (is.name(formula[[2]])) {
    list(with_constants(formula[[2]], value_of))
  } else {
    list(terms_with_constants(formula[[2]], value_of))
  }
  texts <- vapply(sides, deparse1, "", backtick = TRUE, control = "digits17")
  gsub("\\b(splines|stats|survival)::", "", paste(texts, collapse = " ~ "))
}

# A name that stands as a term is a column. Were k <- 0 written into y ~ x + k, it would remove the intercept.
terms_with_constants <- function(terms, value_of) {
  if (!is.call(terms)) {
    return(terms)
  }
  operator <- deparse1(terms[[1]])
  if (!operator %in% formula_operators) {
    return(with_constants(terms, value_of))
  }
  for (i in seq_along(terms)[-1]) {
    terms[i] <- list(if (operator == "^" && i == 3) with_constants(terms[[i]], value_of) else terms_with_constants(terms[[i]], value_of))
  }
  terms
}

with_constants <- function(part, value_of) {
  if (is.name(part)) {
    value <- value_of(as.character(part))
    return(if (is.null(value)) part else value)
  }
  if (!is.call(part)) {
    return(part)
  }
  for (i in which(nzchar(as.character(part)))[-1]) part[i] <- list(with_constants(part[[i]], value_of))
  with_base_in_parentheses(part)
}

# The text -2^2 means -(2^2).
with_base_in_parentheses <- function(call) {
  if (identical(call[[1]], quote(`^`)) && is.numeric(call[[2]]) && isTRUE(call[[2]] < 0)) call[[2]] <- bquote((.(call[[2]])))
  call
}

is_short_vector <- function(value, rows) {
  is_plain <- any(is.numeric(value), is.character(value), is.logical(value), is.factor(value))
  is_plain && length(value) > 0 && length(value) < rows
}

# The value that R would find for a name that is no column, or NULL to leave the name to the engine, which knows pi, T and F.
constant <- function(name, data, where) {
  value <- if (!name %in% c(names(data), ".") && !is.null(where)) get0(name, where)
  if (!is_short_vector(value, nrow(data)) || identical(value, get0(name, baseenv()))) {
    return(NULL)
  }
  alike <- names(data)[tolower(names(data)) == tolower(name)]
  if (length(alike) > 0) {
    refuse("'", name, "' may mean that variable or the column '", alike[1], "'. Spell the column as the data do, or rename the variable.")
  }
  if (is.numeric(value)) as.double(value) else as.vector(value)
}
