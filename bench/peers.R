# Times one peer on one data set: Rscript peers.R CASE FILE SECONDS
# It prints the seconds, the log-likelihood, the starts done and the package's version; or "absent".
# flexmix begins no further start once SECONDS have passed. A case that ends in -warm first runs untimed on 100 subjects.
arguments <- commandArgs(trailingOnly = TRUE)
case <- sub("-warm$", "", arguments[1])
budget <- as.numeric(arguments[3])
package <- sub("-.*", "", case)
if (!suppressMessages(require(package, character.only = TRUE, quietly = TRUE))) {
  cat("absent\n")
  quit()
}
d <- if (package != "data.table") read.csv(arguments[2])
now <- function() as.numeric(Sys.time())

best_of_ten <- function(fit) {
  values <- c()
  while (length(values) < 10 && now() - began < budget) {
    values <- c(values, tryCatch(fit()@logLik, error = function(error) -Inf))
  }
  c(max(values), length(values))
}

binary <- function(...) c(logLik(glmer(ill ~ sqrt(week) * drug + (1 | id), d, binomial, glmerControl(...), nAGQ = 15)), 1)
with_factors <- function(d) replace(d, c("id", "severity"), lapply(d[c("id", "severity")], factor))

peer <- switch(case,
  "lcmm-splines" = function() {
    one <- lcmm(CESD ~ age65 * male, random = ~age65, subject = "ID", data = d, link = "5-quant-splines")
    two <- gridsearch(
      lcmm(CESD ~ age65 * male, mixture = ~age65, random = ~age65, subject = "ID", ng = 2, data = d, link = "5-quant-splines"),
      rep = 10, maxiter = 30, minit = one
    )
    c(two$loglik, 10)
  },
  "lcmm-joint" = function() {
    library(survival)
    one <- Jointlcmm(normMMSE ~ age65 + I(age65^2) + CEP,
      random = ~ age65 + I(age65^2), subject = "ID", survival = Surv(age_init, agedem, dem) ~ CEP + male, data = d
    )
    two <- gridsearch(
      Jointlcmm(normMMSE ~ age65 + I(age65^2) + CEP,
        mixture = ~ age65 + I(age65^2), random = ~ age65 + I(age65^2), subject = "ID",
        survival = Surv(age_init, agedem, dem) ~ CEP + male, ng = 2, data = d
      ),
      rep = 10, maxiter = 30, minit = one
    )
    c(two$loglik, 10)
  },
  "lcmm" = function() {
    one <- hlme(normMMSE ~ age65 + I(age65^2) + CEP, random = ~ age65 + I(age65^2), subject = "ID", data = d)
    three <- gridsearch(
      hlme(normMMSE ~ age65 + I(age65^2) + CEP,
        mixture = ~ age65 + I(age65^2), random = ~ age65 + I(age65^2), subject = "ID", ng = 3, data = d
      ),
      rep = 10, maxiter = 30, minit = one
    )
    c(three$loglik, 10)
  },
  "flexmix-lmm" = function() {
    best_of_ten(function() {
      flexmix(log(bili) ~ years + sex + drug + age | id, data = d, k = 2, model = FLXMRlmm(random = ~years))
    })
  },
  "flexmix-lmmc" = function() {
    best_of_ten(function() {
      flexmix(log10rna ~ day + I(day^2) | id, data = d, k = 2, model = FLXMRlmmc(random = ~1, censored = ~ 0 + censored))
    })
  },
  "lme4" = function() c(logLik(lmer(log(bili) ~ years + sex + drug + age + (years | id), d, REML = FALSE)), 1),
  "nlme-car1" = function() {
    c(logLik(lme(log(bili) ~ years + sex + drug + age, d, ~ years | id, corCAR1(form = ~ years | id), method = "ML")), 1)
  },
  "nlme-xu" = function() c(logLik(lme(y ~ time, d, list(id = pdDiag(~time)), corAR1(), method = "ML")), 1),
  "flexmix-poisson" = function() {
    best_of_ten(function() flexmix(contacts ~ poly(age, 3) | id, data = d, k = 4, model = FLXMRglm(family = "poisson")))
  },
  "lme4-binary" = binary,
  "lme4-binary-tuned" = function() binary(optimizer = "nloptwrap", calc.derivs = FALSE),
  "ordinal-clmm" = function() c(logLik(clmm(severity ~ sqrt(week) * drug + (1 | id), data = with_factors(d), nAGQ = 15)), 1),
  "ordinal-clmm2" = function() {
    c(logLik(clmm2(severity ~ sqrt(week) * drug, random = id, data = with_factors(d), nAGQ = 15, Hess = TRUE)), 1)
  },
  "data.table" = function() c(nrow(fread(arguments[2], nThread = 1, showProgress = FALSE)), 1)
)

if (case != arguments[1]) {
  whole <- d
  d <- d[d$id %in% unique(d$id)[1:100], ]
  began <- now()
  invisible(suppressWarnings(peer()))
  d <- whole
}
set.seed(1)
began <- now()
result <- peer()
cat("\n", now() - began, format(result[1], digits = 12), result[2], format(packageVersion(package)), "\n")
