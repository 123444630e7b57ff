# How results and figures show in the console, in knitr and in Jupyter.

figures_shown <- 4

escaped_html <- function(text) {
  codes <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (letter in names(codes)) {
    text <- gsub(letter, codes[[letter]], text, fixed = TRUE)
  }
  text
}

# An image, so that a figure's styles and the page's leave each other alone.
image_html <- function(figure) {
  source <- paste0("data:image/svg+xml,", paste0("%", charToRaw(unclass(figure)), collapse = ""))
  sprintf("<p><img alt=\"%s\" style=\"max-width: 100%%\" src=\"%s\"></p>", escaped_html(attr(figure, "name")), source)
}

figures_html <- function(figures, most = figures_shown) {
  rest <- length(figures) - most
  images <- vapply(utils::head(figures, most), image_html, "")
  paste(c(images, if (rest > 0) sprintf("<p>%d more in <code>$figures</code></p>", rest)), collapse = "\n")
}

# Other packages may rebuild a data frame with its class but without its parts.
text_shown <- function(obj, ...) {
  if (is.null(obj$summary)) paste(utils::capture.output(as.data.frame(obj)), collapse = "\n") else obj$summary
}

print.startime_shown <- function(x, ...) {
  cat(text_shown(x), "\n", sep = "")
  invisible(x)
}

html_shown <- function(obj, ...) {
  paste0("<pre style=\"white-space: pre-wrap\">", escaped_html(text_shown(obj)), "</pre>\n", figures_html(obj$figures))
}

no_form <- function(obj, ...) NULL

svg_figure <- function(obj, ...) as.vector(unclass(obj))

# LaTeX and Word cannot take SVG.
knits_html <- function() {
  if (is.null(knitr::pandoc_to())) {
    isTRUE(knitr::opts_knit$get("out.format") %in% c("markdown", "html"))
  } else {
    knitr::is_html_output()
  }
}

knit_shown <- function(x, ...) {
  if (knits_html()) knitr::asis_output(paste0("\n", html_shown(x), "\n")) else print(x)
}

knit_figure <- function(x, ...) {
  if (knits_html()) knitr::asis_output(paste0("\n", image_html(x), "\n")) else print(x)
}

view_figures <- function(figures) {
  page <- tempfile("figures-", fileext = ".html")
  writeBin(charToRaw(paste0("<!DOCTYPE html><meta charset=\"utf-8\">", figures_html(figures, length(figures)))), page)
  getOption("viewer", utils::browseURL)(page)
  invisible(page)
}

is_console <- function() {
  interactive() && !isTRUE(getOption("knitr.in.progress")) && !isTRUE(getOption("jupyter.in_kernel"))
}

print.startime_figure <- function(x, ...) {
  cat("<figure ", attr(x, "name"), ">\n", sep = "")
  if (is_console()) {
    view_figures(list(x))
  }
  invisible(x)
}

show_figures <- function(x, ...) {
  if (length(x$figures) == 0) {
    refuse("this result has no figures")
  }
  if (isTRUE(getOption("knitr.in.progress")) || isTRUE(getOption("jupyter.in_kernel"))) x else view_figures(x$figures)
}
