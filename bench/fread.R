# Prints the seconds in which data.table reads every file of a folder, on one thread.
# Usage: Rscript fread.R FOLDER
if (!requireNamespace("data.table", quietly = TRUE)) quit(status = 3)
data.table::setDTthreads(1)
files <- list.files(commandArgs(trailingOnly = TRUE)[1], full.names = TRUE)
cat(min(replicate(3, system.time(lapply(files, data.table::fread))[["elapsed"]])))
