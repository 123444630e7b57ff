# Reads the program's reply: a tree of typed values, with a line for each node.

unescaped <- function(text) {
  codes <- c("%09" = "\t", "%0A" = "\n", "%0D" = "\r", "%25" = "%")
  for (code in names(codes)) {
    text <- gsub(code, codes[[code]], text, fixed = TRUE)
  }
  text
}

cells <- function(kind, fields) {
  fields[!nzchar(fields)] <- NA
  switch(kind,
    text = unescaped(fields),
    whole = as.integer(fields),
    number = as.numeric(fields),
    flag = as.numeric(fields) != 0,
    date = .Date(as.numeric(fields))
  )
}

read_reply <- function(path) {
  lines <- strsplit(readLines(path, encoding = "UTF-8"), "\t", fixed = TRUE)
  at <- 0
  children <- function(count) lapply(seq_len(count), function(child) node())
  node <- function() {
    at <<- at + 1
    line <- lines[[at]]
    fields <- line[-(1:2)]
    named <- function() structure(children(length(fields)), names = unescaped(fields))
    switch(line[1],
      nothing = NULL,
      scalar = ,
      vector = cells(line[2], fields),
      sequence = children(as.integer(line[2])),
      record = named(),
      frame = list2DF(lapply(named(), function(column) if (is.list(column)) as_cells(column) else column))
    )
  }
  node()
}
