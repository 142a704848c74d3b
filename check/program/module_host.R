# Evaluates a call among the functions of a user's R file, and stands in for rnorm where a request asks for that.
# It answers each JSON line with a line of JSON: Rscript module_host.R FILE
local({
  file <- commandArgs(trailingOnly = TRUE)[1]
  real <- stats::rnorm
  given <- NULL
  drawn <- numeric()

  # Each distinct real draw gets the next given normal, so code that draws the same numbers twice still gets them twice.
  stand_in <- function(n, mean = 0, sd = 1) {
    if (is.null(given)) return(real(n, mean, sd))
    normals <- real(n)
    drawn <<- unique(c(drawn, normals))
    if (length(drawn) <= length(given)) normals <- given[match(normals, drawn)]
    rep_len(mean, length(normals)) + rep_len(sd, length(normals)) * normals
  }
  # A package copies rnorm when it is loaded, so this comes before the user's file.
  for (place in list(asNamespace("stats"), as.environment("package:stats"))) {
    unlockBinding("rnorm", place)
    assign("rnorm", stand_in, envir = place)
  }

  spell <- function(values) {
    if (is.data.frame(values) && !any(tolower(names(values)) %in% c("t", "y", "v", "s", "x"))) values <- as.matrix(values)
    if (is.list(values) && !is.null(names(values)))
      return(paste0("{", paste0(encodeString(names(values), quote = '"'), ":", vapply(values, spell, ""), collapse = ","), "}"))
    if (is.list(values)) return(paste0("[", paste(vapply(values, spell, ""), collapse = ","), "]"))
    if (!is.numeric(values)) return("null")
    entries <- sprintf("%.17g", as.numeric(values))
    if (is.matrix(values)) {
      columns <- lapply(seq_len(ncol(values)), function(k) entries[(k - 1) * nrow(values) + seq_len(nrow(values))])
      entries <- paste0("[", do.call(paste, c(columns, sep = ",")), "]")
    }
    paste0("[", paste(entries, collapse = ","), "]")
  }

  evaluate <- function(request) {
    if (is.null(request[["call"]])) return(fbm(request))
    expression <- str2lang(request[["call"]])
    set.seed(bitwXor(request$seed, 0x2aaaaaaa))
    if (!is.null(request[["model"]])) request$sigma <- eval(str2lang(paste("function(y) 0 * y +", request$model$sigma)))
    if (is.null(request[["repeats"]])) return(eval(expression, request, globalenv()))
    arrays <- intersect(names(request), c("dB", "dV", "dIndependent", "dW", "y", "v", "s", "x"))
    lapply(seq_len(request$repeats), function(path) {
      rows <- lapply(request[arrays], function(array) if (is.matrix(array)) array[path, ] else array[path])
      eval(expression, modifyList(request, c(rows, seed = request$seed + path - 1)), globalenv())
    })
  }

  # Code declines by its own stop or stopifnot, or by running out of memory. This runs while the error's calls still stand.
  is_refusal <- function(error) {
    stops <- Filter(function(k) identical(sys.function(k), stop) || identical(sys.function(k), stopifnot), seq_len(sys.nframe()))
    home <- if (length(stops) > 0) environmentName(topenv(sys.frame(sys.parents()[stops[1]])))
    grepl("cannot allocate", conditionMessage(error)) || isTRUE(!home %in% c("base", "stats", "Matrix", "MASS"))
  }

  input <- file("stdin", "r")
  is_loaded <- FALSE
  while (length(line <- readLines(input, n = 1)) > 0) {
    request <- jsonlite::fromJSON(line)
    # What the user's code prints must not get among the answers.
    sink(stderr())
    if (!is_loaded) {
      set.seed(bitwXor(request$seed, 0x2aaaaaaa))
      # A script's plots go nowhere.
      options(device = function(...) pdf(NULL))
      source(file, chdir = TRUE)
      is_loaded <- TRUE
    }
    given <- if (isTRUE(request$standIn)) rev(request$normals)
    drawn <- numeric()
    refused <- FALSE
    values <- tryCatch(
      withCallingHandlers(
        evaluate(request),
        error = function(error) refused <<- is_refusal(error)
      ),
      error = identity
    )
    sink()
    reply <- if (inherits(values, "error")) {
      jsonlite::toJSON(list(thrown = trimws(as.character(values)), isRefusal = refused), auto_unbox = TRUE)
    } else if (is.null(given)) {
      sprintf('{"answer":%s}', spell(values))
    } else {
      sprintf('{"answer":{"answer":%s,"normalsUsed":%d}}', spell(values), length(drawn))
    }
    cat(reply, "\n")
    flush(stdout())
  }
})
