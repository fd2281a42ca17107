# A result folder as plain R data, which needs the folder no longer.

read_summary <- function(folder) {
  jsonlite::parse_json(read_utf8(file.path(folder, "summary.json")), simplifyVector = TRUE)
}

# Columns of these names hold labels, whatever they look like.
label_columns <- c(
  "Id", "Label", "Source", "Target", "node", "name", "layer", "item", "label", "replace by", "short_label",
  "leading_members", "community_name", "from_period", "to_period", "sizes"
)

# A column becomes numbers only if that loses nothing, so the code 007 stays text.
typed_column <- function(texts) {
  given <- texts[nzchar(texts)]
  if (length(given) == 0 || !all(grepl("^-?(0|[1-9][0-9]{0,14})(\\.[0-9]+)?([eE][-+]?[0-9]+)?$", given))) {
    return(replace(texts, !nzchar(texts), NA))
  }
  numbers <- as_numbers(texts)
  if (all(grepl("^-?[0-9]{1,9}$", given))) as.integer(numbers) else numbers
}

read_table <- function(folder, name) {
  table <- read_csv(file.path(folder, name))
  is_typed <- !names(table) %in% label_columns
  table[is_typed] <- lapply(table[is_typed], typed_column)
  table
}

# A row goes on in the next line while one of its quotes is open.
csv_rows <- function(file) {
  lines <- readLines(file)
  quotes <- vapply(gregexpr("\"", lines, fixed = TRUE, useBytes = TRUE), function(places) sum(places > 0), 0)
  ends_row <- cumsum(quotes) %% 2 == 0
  if (all(ends_row)) lines else unname(vapply(split(lines, cumsum(ends_row) - ends_row), paste, "", collapse = "\n"))
}

# The file has a header, and a label before the numbers of each row.
read_numbers <- function(file) {
  rows <- csv_rows(file)[-1]
  numbers <- sub("^(\"([^\"]|\"\")*\"|[^,]*),", "", rows, perl = TRUE, useBytes = TRUE)
  matrix(unlist(lapply(numbers, parse_numbers)), nrow = length(rows), byrow = TRUE)
}

# Where each node stands in the command's own figure, with its size and colour.
read_drawing <- function(folder) {
  lines <- readLines(file.path(folder, "network.gexf"))
  nodes <- grep("<viz:position", lines, fixed = TRUE, value = TRUE, useBytes = TRUE)
  value_of <- function(tag, key) {
    as.double(sub(paste0(".*<viz:", tag, "[^>]* ", key, "=\"([^\"]*)\".*"), "\\1", nodes, perl = TRUE, useBytes = TRUE))
  }
  data.frame(
    x = value_of("position", "x"), y = value_of("position", "y"), radius = value_of("size", "value"),
    color = grDevices::rgb(value_of("color", "r"), value_of("color", "g"), value_of("color", "b"), maxColorValue = 255)
  )
}

# The command sorts the nodes, but code in R often counts on the order of its own rows. So the nodes get that order
# back, and the very strings that named them. Returns those names in the command's order, and the order to take.
own_order <- function(nodes, labels) {
  as_sent <- as_utf8(labels)
  place <- match(nodes, as_sent)
  is_padded <- is.na(place)
  place[is_padded] <- match(nodes[is_padded], trimws(as_sent, whitespace = "[\\h\\v]"))
  list(names = ifelse(is.na(place), nodes, labels[place]), order = order(place))
}

# Reads those of the tables that the run wrote. Their columns of nodes get the user's own names.
read_tables <- function(folder, files, rename) {
  known <- c("communities.csv", "typical-items.csv", "edges.csv", "memberships.csv", "merges.csv", "records.csv")
  tables <- list()
  for (file in intersect(known, files)) {
    table <- read_table(folder, file)
    if (file == "edges.csv") {
      table <- data.frame(from = table$Source, to = table$Target, weight = as.double(table$Weight))
    }
    of_nodes <- intersect(names(table), c("from", "to", "node"))
    table[of_nodes] <- lapply(table[of_nodes], rename)
    tables[[chartr("-", "_", sub(".csv", "", file, fixed = TRUE))]] <- table
  }
  tables
}

read_fit <- function(folder, labels) {
  summary <- read_summary(folder)
  table <- read_table(folder, "nodes.csv")
  own <- own_order(table$Label, labels)
  in_order <- function(rows) `rownames<-`(rows[own$order, , drop = FALSE], NULL)
  nodes <- in_order(list2DF(c(list(node = own$names), table[-(1:2)])))
  numbers_in <- function(file) {
    if (file %in% summary$files) `rownames<-`(in_order(read_numbers(file.path(folder, file))), nodes$node)
  }
  mean <- numbers_in("matrix.csv")
  if (!is.null(mean)) mean <- `colnames<-`(mean[, own$order, drop = FALSE], nodes$node)
  fit <- c(
    list(membership = stats::setNames(nodes$community, nodes$node), nodes = nodes),
    read_tables(folder, summary$files, function(named) own$names[match(named, table$Label)]),
    list(
      matrix = mean, factor = numbers_in("factor.csv"), embedding = numbers_in("embedding.csv"),
      drawing = in_order(read_drawing(folder)), summary = summary, report = read_utf8(file.path(folder, "report.html"))
    )
  )
  structure(Filter(Negate(is.null), fit), class = "simavg")
}
