# Calls the engine, and turns what it says into R's conditions.

# Returns the result's JSON text.
run_engine <- function(command, options = list(), data = NULL, progress = FALSE) {
  options <- Filter(Negate(is.null), options)
  keys <- chartr("_", "-", names(options))
  if (length(keys) < length(options) || !all(nzchar(keys)) || anyDuplicated(keys)) {
    refuse("Each option needs its name, and may be given once, as in starts = 50.")
  }
  request <- to_json(c(list(command = command), stats::setNames(options, keys)))
  columns <- if (is.null(data)) list() else engine_columns(data, request)
  if (!is.function(progress)) {
    line <- if (isTRUE(progress)) progress_line()
    on.exit(if (!is.null(line)) line$erase())
    progress <- line$draw
  }
  text <- .Call(C_run, request, columns, progress)
  if (attr(text, "status") != 0) refuse(in_r_words(text))
  as.vector(text)
}

# Returns the engine's table as a data frame, with the result's other fields as attributes.
run_table <- function(command, options, data, warns) {
  result <- jsonlite::parse_json(run_engine(command, options, data))
  if (warns) pass_warnings(result$warnings)
  structure(as_frame(result$columns), time_column = result$timeColumn, subject_column = result$subjectColumn)
}

refuse <- function(...) stop(errorCondition(paste0(...), class = "trajmix_error"))

pass_warnings <- function(warnings) {
  for (one in warnings) {
    warning(warningCondition(in_r_words(one$message), code = one$code, class = "trajmix_warning"))
  }
}

# The engine names options as the command line does.
in_r_words <- function(message) {
  found <- gregexpr("(?<![\\w-])--[a-z][a-z-]*[a-z]", message, perl = TRUE)
  spelt <- chartr("-", "_", substring(regmatches(message, found)[[1]], 3))
  regmatches(message, found) <- list(sprintf("`%s`", spelt))
  gsub("'(`\\w+`)'", "\\1", message)
}

# Short work shows nothing.
progress_line <- function() {
  began <- Sys.time()
  width <- 0
  list(
    draw = function(done, total) {
      if (difftime(Sys.time(), began, units = "secs") > 1) {
        text <- sprintf("%d of %d done", done, total)
        width <<- max(width, nchar(text))
        message("\r", text, appendLF = FALSE)
      }
    },
    erase = function() if (width > 0) message("\r", strrep(" ", width), "\r", appendLF = FALSE)
  )
}

trajmix_info <- function() jsonlite::parse_json(run_engine("info"))
