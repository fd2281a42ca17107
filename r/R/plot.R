#' Draw the network of a fit
#'
#' The nodes have the positions and sizes of the command's own figure, and the colours of their communities. The
#' largest nodes get labels, where there is room. [simavg_report()] has a map that can be explored.
#'
#' @param x A result of [simavg()].
#' @param labels The largest number of labels.
#' @param col A colour for each node, in the order of `x$membership`. By default, that of its community.
#' @param legend Whether the largest communities are listed below the map.
#' @param ... Passed to [title()], such as `main`.
#' @return `x`, invisibly.
#' @examples
#' fit <- simavg(list(crime = USArrests[-3], life = state.x77[, 2:6]), features = TRUE, preset = "auto", quiet = TRUE)
#' plot(fit, main = "States")
#' @export
plot.simavg <- function(x, labels = 40, col = NULL, legend = is.null(col), ...) {
  drawing <- x$drawing
  listed <- if (legend) utils::head(x$communities[x$communities$nodes > 1, ], most_in_legend) else x$communities[0, ]
  margins <- graphics::par(mar = c(0.5 + 0.8 * ceiling(nrow(listed) / 2), 0.5, if (...length() > 0) 2.5 else 0.5, 0.5))
  on.exit(graphics::par(margins))
  graphics::plot.new()
  span <- function(centres) range(centres - drawing$radius, centres + drawing$radius)
  graphics::plot.window(span(drawing$x), span(drawing$y), asp = 1)
  draw_edges(x)
  large_first <- order(-drawing$radius)
  graphics::symbols(drawing$x[large_first], drawing$y[large_first],
    circles = drawing$radius[large_first], inches = FALSE, add = TRUE, fg = "white", lwd = 0.4,
    bg = rep_len(if (is.null(col)) drawing$color else col, nrow(drawing))[large_first]
  )
  short <- x$nodes[["short_label"]]
  draw_labels(drawing[large_first, ], drawable(if (is.null(short)) x$nodes$node else short)[large_first], labels)
  if (nrow(listed) > 0) draw_legend(listed, drawing$color[match(listed$community, x$membership)])
  graphics::title(...)
  invisible(x)
}

most_in_legend <- 12
edges_per_node <- 3
text_size <- 0.7
# Each label is tried against those before it, so only the largest nodes are candidates.
candidates_per_label <- 10

# R's devices for PDF and PostScript have no arrows, and few letters beyond those of Western Europe.
drawable <- function(texts) {
  texts <- as_utf8(texts)
  if (!names(grDevices::dev.cur()) %in% c("pdf", "postscript")) {
    return(texts)
  }
  for (sign in list(c("\u2191", "+"), c("\u2193", "-"), c("\u2026", "..."))) {
    texts <- gsub(sign[1], sign[2], texts, fixed = TRUE)
  }
  gsub("[^\u0001-\u00ff]", "?", texts, perl = TRUE)
}

draw_edges <- function(fit) {
  strongest <- utils::head(fit$edges[order(-fit$edges$weight), ], edges_per_node * nrow(fit$nodes))
  from <- fit$drawing[match(strongest$from, fit$nodes$node), ]
  to <- fit$drawing[match(strongest$to, fit$nodes$node), ]
  graphics::segments(from$x, from$y, to$x, to$y, col = "grey85", lwd = 0.5)
}

draw_labels <- function(drawing, texts, most) {
  candidates <- utils::head(seq_along(texts), candidates_per_label * most)
  widths <- graphics::strwidth(texts[candidates], cex = text_size)
  height <- 1.5 * graphics::strheight("M", cex = text_size)
  # A label at the rim moves inwards, so that it is not cut off.
  limits <- graphics::par("usr")
  x <- pmin(pmax(drawing$x[candidates], limits[1] + widths / 2), limits[2] - widths / 2)
  placed <- integer()
  for (node in candidates) {
    meets <- abs(x[placed] - x[node]) < (widths[placed] + widths[node] + height) / 2 &
      abs(drawing$y[placed] - drawing$y[node]) < height
    if (length(placed) < most && !any(meets)) placed <- c(placed, node)
  }
  if (length(placed) > 0) graphics::text(x[placed], drawing$y[placed], texts[placed], cex = text_size)
}

draw_legend <- function(communities, colours) {
  limits <- graphics::par("usr")
  room <- 0.44 * (limits[2] - limits[1])
  texts <- drawable(trimws(paste0(communities$community, ". ", communities$name)))
  for (at in seq_along(texts)) {
    while (nchar(texts[at]) > 8 && graphics::strwidth(texts[at], cex = text_size) > room) {
      texts[at] <- paste0(substr(texts[at], 1, nchar(texts[at]) - 4), "...")
    }
  }
  graphics::legend(limits[1], limits[3], texts,
    pch = 19, col = colours, ncol = 2, cex = text_size, bty = "n", xpd = NA, text.width = room
  )
}
