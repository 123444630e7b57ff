# Builds the program and puts it in inst/program, for an installation from a checkout or a git URL.

carry_out <- function(command, ...) {
  if (system2(command, shQuote(c(...))) != 0) {
    stop(paste(command, ...), " failed", call. = FALSE)
  }
}

# remotes installs a copy of this folder alone, but records in it where it came from.
repository <- function() {
  if (file.exists("../../build.fsx")) {
    return(normalizePath("../.."))
  }
  origin <- read.dcf("DESCRIPTION", c("RemoteUrl", "RemoteSha"))[1, ]
  if (anyNA(origin)) {
    stop("startimer is built in its repository: use R CMD INSTALL there, or remotes::install_git", call. = FALSE)
  }
  clone <- tempfile("startime-")
  carry_out("git", "clone", "--quiet", "--no-checkout", origin[["RemoteUrl"]], clone)
  carry_out("git", "-C", clone, "checkout", "--quiet", origin[["RemoteSha"]])
  clone
}

if (!nzchar(Sys.which("dotnet"))) {
  stop("building startimer needs the .NET 10 SDK on the path; without it, install a built package", call. = FALSE)
}

# Only this machine's package is wanted, and a build server that stayed would hold R's pipes.
Sys.setenv(STARTIME_RUNTIMES = "", MSBUILDDISABLENODEREUSE = "1", UseSharedCompilation = "false")
root <- repository()
carry_out("dotnet", "fsi", file.path(root, "build.fsx"), "clients")

unpacked <- tempfile("startimer-")
utils::untar(list.files(file.path(root, "artifacts", "clients"), "\\.tar\\.gz$", full.names = TRUE), exdir = unpacked)
unlink("inst", recursive = TRUE)
stopifnot(file.copy(file.path(unpacked, "startimer", "inst"), ".", recursive = TRUE))
