# Times a peer and our package on one data set, in one warm session: Rscript peers.R CASE FILE SECONDS
# It prints the peer's seconds, log-likelihood, starts run, starts converged and version, and then our first two; or "absent".
# flexmix begins no further start once SECONDS have passed.
arguments <- commandArgs(trailingOnly = TRUE)
package <- sub("-.*", "", arguments[1])
if (!suppressMessages(require(package, character.only = TRUE, quietly = TRUE))) {
  cat("absent\n")
  quit()
}
library(trajmix)
now <- function() as.numeric(Sys.time())

# A peer's function takes the data and the number of starts. It gives the log-likelihood, the starts run and the starts converged.
alone <- function(fit) c(logLik(fit), 1, 1)
from_grid <- function(fit, starts) c(fit$loglik, starts, if (fit$conv == 1) starts else 0)
best_of <- function(starts, fit) {
  began <- now()
  ends <- NULL
  while (NROW(ends) < starts && now() - began < as.numeric(arguments[3])) {
    ends <- rbind(ends, tryCatch(with(list(end = fit()), c(end@logLik, end@converged)), error = function(error) c(-Inf, 0)))
  }
  c(max(ends[, 1]), nrow(ends), sum(ends[, 2]))
}
ours <- function(formula, ...) function(d) trajmix(formula, d, ..., threads = 1)

# Each class has its own means, covariance and residual variance. Only the best start gets standard errors.
# nolint start: object_usage_linter. The peer is attached above, and need not be installed.
growth_mixture <- function(d, starts) {
  times <- sort(unique(d$time))
  waves <- paste0("y", seq_along(times))
  y <- matrix(d$y, ncol = length(times), byrow = TRUE, dimnames = list(NULL, waves))
  lines <- t(qr.solve(cbind(1, times), t(y)))
  one_class <- function(name) {
    mxModel(
      name, mxMatrix("Full", length(times), 2, values = cbind(1, times), name = "Z"), mxMatrix("Iden", length(times), name = "I"),
      mxMatrix("Full", 1, 2, TRUE, lines[sample(nrow(y), 1), ], name = "beta"),
      mxMatrix("Lower", 2, 2, TRUE, t(chol(cov(lines) / 2)), name = "L"), mxMatrix("Full", 1, 1, TRUE, 1, lbound = 0.01, name = "s"),
      mxAlgebraFromString("beta %*% t(Z)", "mean"), mxAlgebraFromString("Z %*% L %*% t(L) %*% t(Z) + s %x% I", "covariance"),
      mxExpectationNormal("covariance", "mean", waves), mxFitFunctionML(vector = TRUE)
    )
  }
  ends <- replicate(starts, {
    model <- mxModel(
      "mixture", one_class("first"), one_class("second"), mxData(as.data.frame(y), "raw"),
      mxMatrix("Full", 1, 2, c(FALSE, TRUE), name = "weights"),
      mxExpectationMixture(c("first", "second"), scale = "softmax"), mxFitFunctionML()
    )
    mxRun(mxModel(model, mxComputeGradientDescent()), silent = TRUE, suppressWarnings = TRUE)
  })
  best <- ends[[which.min(vapply(ends, function(end) end$output$fit, 1))]]
  mxRun(mxModel(best, mxComputeSequence(list(mxComputeNumericDeriv(), mxComputeStandardError()))), silent = TRUE, suppressWarnings = TRUE)
  c(-best$output$fit / 2, starts, sum(vapply(ends, function(end) end$output$status$code %in% c(0, 1, 6), NA)))
}
# nolint end

bilirubin <- log(bili) ~ years + sex + drug + age + (years | id)
memory <- normMMSE ~ age65 + I(age65^2) + CEP + (age65 + I(age65^2) | ID)
illness <- ill ~ sqrt(week) * drug + (1 | id)
severity <- severity ~ sqrt(week) * drug + (1 | id)
shared <- c("random", "residual")
with_factors <- function(d) replace(d, c("id", "severity"), lapply(d[c("id", "severity")], factor))

cases <- list(
  "lme4" = list(function(d, ...) alone(lmer(bilirubin, d, REML = FALSE)), ours(bilirubin)),
  "lme4-tuned" = list(function(d, ...) alone(lmer(bilirubin, d, FALSE, lmerControl(calc.derivs = FALSE))), ours(bilirubin)),
  "nlme-car1" = list(
    function(d, ...) alone(lme(log(bili) ~ years + sex + drug + age, d, ~ years | id, corCAR1(form = ~ years | id), method = "ML")),
    ours(bilirubin, time = "years", serial = "car1")
  ),
  "nlme-xu" = list(
    function(d, ...) alone(lme(y ~ time, d, list(id = pdDiag(~time)), corAR1(), method = "ML")),
    ours(y ~ time + (time || id), time = "time", serial = "ar1")
  ),
  "lme4-binary" = list(function(d, ...) alone(glmer(illness, d, binomial, nAGQ = 15)), ours(illness, family = "binary")),
  "lme4-binary-tuned" = list(
    function(d, ...) alone(glmer(illness, d, binomial, glmerControl("nloptwrap", calc.derivs = FALSE), nAGQ = 15)),
    ours(illness, family = "binary")
  ),
  "ordinal-clmm" = list(function(d, ...) alone(clmm(severity, data = with_factors(d), nAGQ = 15)), ours(severity, family = "ordinal")),
  "ordinal-clmm2" = list(
    function(d, ...) alone(clmm2(severity ~ sqrt(week) * drug, random = id, data = with_factors(d), nAGQ = 15, Hess = TRUE)),
    ours(severity, family = "ordinal")
  ),
  "OpenMx" = list(growth_mixture, ours(y ~ time + (time | id), 2, starts = 10)),
  "flexmix-poisson" = list(
    function(d, starts) best_of(starts, function() flexmix(contacts ~ poly(age, 3) | id, d, 4, model = FLXMRglm(family = "poisson"))),
    ours(contacts ~ poly(age, 3), 4, subject = "id", family = "poisson", starts = 10)
  ),
  "flexmix-lmm" = list(
    function(d, starts) {
      best_of(starts, function() flexmix(log(bili) ~ years + sex + drug + age | id, d, 2, model = FLXMRlmm(random = ~years)))
    },
    ours(bilirubin, 2, starts = 10)
  ),
  "flexmix-lmmc" = list(
    function(d, starts) {
      best_of(starts, function() flexmix(log10rna ~ day + I(day^2) | id, d, 2, model = FLXMRlmmc(random = ~1, censored = ~ 0 + censored)))
    },
    ours(log10rna ~ day + I(day^2) + (1 | id), 2, censored = "censored", starts = 10)
  ),
  "lcmm" = list(
    function(d, starts) {
      one <- hlme(normMMSE ~ age65 + I(age65^2) + CEP, random = ~ age65 + I(age65^2), subject = "ID", data = d)
      three <- gridsearch(
        hlme(normMMSE ~ age65 + I(age65^2) + CEP,
          mixture = ~ age65 + I(age65^2), random = ~ age65 + I(age65^2), subject = "ID", ng = 3, data = d
        ),
        rep = starts, maxiter = 30, minit = one
      )
      from_grid(three, starts)
    },
    ours(memory, 3, common = ~CEP, equal = shared, starts = 10)
  ),
  "lcmm-splines" = list(
    function(d, starts) {
      one <- lcmm(CESD ~ age65 * male, random = ~age65, subject = "ID", data = d, link = "5-quant-splines")
      two <- gridsearch(
        lcmm(CESD ~ age65 * male, mixture = ~age65, random = ~age65, subject = "ID", ng = 2, data = d, link = "5-quant-splines"),
        rep = starts, maxiter = 30, minit = one
      )
      from_grid(two, starts)
    },
    ours(CESD ~ age65 * male + (age65 | ID), 2, transform = "splines", common = ~ male + age65:male, equal = shared, starts = 10)
  ),
  "lcmm-joint" = list(
    function(d, starts) {
      library(survival)
      one <- Jointlcmm(normMMSE ~ age65 + I(age65^2) + CEP,
        random = ~ age65 + I(age65^2), subject = "ID", survival = Surv(age_init, agedem, dem) ~ CEP + male, data = d
      )
      two <- gridsearch(
        Jointlcmm(normMMSE ~ age65 + I(age65^2) + CEP,
          mixture = ~ age65 + I(age65^2), random = ~ age65 + I(age65^2), subject = "ID",
          survival = Surv(age_init, agedem, dem) ~ CEP + male, ng = 2, data = d
        ),
        rep = starts, maxiter = 30, minit = one
      )
      from_grid(two, starts)
    },
    ours(list(memory, Surv(age_init, agedem, dem) ~ CEP + male), 2, common = ~ CEP + male, equal = shared, starts = 10)
  )
)

timed <- function(work) {
  began <- now()
  result <- suppressWarnings(work)
  list(seconds = now() - began, result = result)
}
peer <- cases[[arguments[1]]][[1]]
own <- cases[[arguments[1]]][[2]]
d <- read.csv(arguments[2])

# One start on the first 100 subjects loads and compiles the peer's code. Where a fit is short, the median leaves out the next calls too.
set.seed(1)
invisible(timed(peer(d[d[[1]] %in% utils::head(unique(d[[1]]), 100), ], 1)))
our_turn <- function() vapply(1:5, function(turn) timed(own(d))$seconds, 1)
invisible(our_turn())
our_times <- our_turn()
their_times <- NULL
while (sum(their_times) < 8) {
  set.seed(1)
  theirs <- timed(peer(d, 10))
  their_times <- c(their_times, theirs$seconds)
  our_times <- c(our_times, our_turn())
}
options(digits = 12)
cat("\n", median(their_times), theirs$result, format(packageVersion(package)), median(our_times), logLik(timed(own(d))$result), "\n")
