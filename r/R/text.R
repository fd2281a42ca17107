# Text and numbers on their way to files and back, the same in every locale.

# The C locale says nothing about bytes above 127, so those that are valid UTF-8 are taken as that.
as_utf8 <- function(text) {
  text <- as.character(text)
  is_unmarked <- Encoding(text) %in% c("unknown", "bytes") & !is.na(text)
  native <- iconv(text[is_unmarked], "", "UTF-8")
  as_is <- text[is_unmarked]
  Encoding(as_is) <- "UTF-8"
  text[is_unmarked] <- ifelse(is.na(native), as_is, native)
  text <- enc2utf8(text)
  if (!all(validUTF8(text))) {
    example <- iconv(text[!validUTF8(text)][1], "UTF-8", "ASCII", sub = "byte")
    refuse(
      "bad-input", "The text '", substr(example, 1, 60), "' is in an unknown encoding. ",
      "Say which it is, as in `iconv(x, \"latin1\", \"UTF-8\")`."
    )
  }
  text
}

# Enough digits for each number to read back as itself.
exact_text <- function(numbers) {
  sprintf("%.17g", as.double(numbers))
}

# R's own reading of numbers can miss the last digit, and jsonlite's does not.
parse_numbers <- function(with_commas) {
  as.double(unlist(jsonlite::parse_json(paste0("[", with_commas, "]"))))
}

as_numbers <- function(texts) {
  numbers <- rep(NA_real_, length(texts))
  numbers[nzchar(texts)] <- parse_numbers(paste(texts[nzchar(texts)], collapse = ","))
  numbers
}

as_json <- function(value) {
  jsonlite::toJSON(value, auto_unbox = TRUE, null = "null", json_verbatim = TRUE)
}

write_utf8 <- function(lines, file) {
  connection <- file(file, "wb")
  on.exit(close(connection))
  writeLines(lines, connection, useBytes = TRUE)
}

read_utf8 <- function(file) {
  text <- rawToChar(readBin(file, "raw", file.size(file)))
  Encoding(text) <- "UTF-8"
  without_own_folders(text)
}

# Row names that are text come first, since a table about nodes names them there.
write_csv <- function(table, file) {
  cells <- function(values) {
    quoted <- function(texts) paste0("\"", gsub("\"", "\"\"", as_utf8(texts), fixed = TRUE), "\"")
    ifelse(is.na(values), "", if (is.double(values) && !is.object(values)) exact_text(values) else quoted(values))
  }
  columns <- flat_columns(as.data.frame(table))
  if (is.character(attr(table, "row.names")) && !"node" %in% names(columns)) {
    columns <- c(list(node = rownames(table)), columns)
  }
  rows <- do.call(paste, c(unname(lapply(columns, cells)), sep = ","))
  write_utf8(c(paste(cells(names(columns)), collapse = ","), rows), file)
  file
}

# The command puts an apostrophe before what a spreadsheet would run, which goes again here.
unguarded <- function(texts) {
  gsub("(^|[;\t\n\r])'(?=['\"]*[-=+@\t\r])", "\\1", texts, perl = TRUE)
}

scan_csv <- function(file, ...) {
  scan(file, ..., sep = ",", quote = "\"", na.strings = character(), encoding = "UTF-8", quiet = TRUE)
}

read_header <- function(file) {
  unguarded(scan_csv(file, what = "", nlines = 1))
}

# Every column is text.
read_csv <- function(file) {
  connection <- file(file, "r")
  on.exit(close(connection))
  header <- read_header(connection)
  columns <- scan_csv(connection, what = rep(list(""), length(header)))
  list2DF(stats::setNames(lapply(columns, unguarded), header))
}
