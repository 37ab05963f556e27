endless <- function(progress) {
  trajmix(weight ~ Time + (Time | Chick), ChickWeight, 3, starts = 1e6, threads = 1, progress = progress)
}
small <- function(...) c(logLik(trajmix(distance ~ age + (1 | Subject), nlme::Orthodont)))
before <- small()

# Ctrl-C is an R interrupt, an error in the progress function is that error, and the engine works afterwards.
press_ctrl_c <- function(done, total) tools::pskill(Sys.getpid(), tools::SIGINT)
expect_equal(tryCatch(endless(press_ctrl_c), interrupt = function(condition) "stopped"), "stopped")
expect_error(endless(function(done, total) if (total >= 1e6) stop("enough")), "enough")
expect_identical(small(), before)

forked <- suppressWarnings(parallel::mclapply(1:2, small, mc.cores = 2))
expect_true(all(grepl("makeCluster", forked)))
