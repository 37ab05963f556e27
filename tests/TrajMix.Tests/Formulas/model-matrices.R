# Writes model-matrices.json: R's model matrix for each formula, on a small table.
# Run from this folder: Rscript model-matrices.R
library(splines)
set.seed(1)
n <- 24
d <- data.frame(
  x = round(runif(n, 0.5, 9), 2), z = round(rnorm(n), 2), month = rep(c(0, 3, 12, 1.5), 6),
  sex = rep(c("Male", "Female"), each = 12), arm = rep(c("b", "a", "high dose"), 8),
  `my var` = round(rexp(n), 2), check.names = FALSE
)
formulas <- c(
  "x * sex", "sex * x", "x:sex", "0 + sex", "sex - 1", "0 + x + arm + sex", "0 + x:sex", "sex:arm", "x + sex:arm",
  "sex * arm", "sex + sex:arm", "(x + z + sex)^2", "(x + z + sex + arm)^3 - x:z:sex", "x * z - x", "z:x + x + z",
  "-1 + x", "x + 0 + 1", "1", "(x + z):arm", "(x + z) * (sex + arm)", "x:sex + x:arm", "0 + sex:arm + z",
  "factor(month)", "0 + factor(month)", "x * factor(month)", "I(x^2) + I( x*z ) + I(x / 10) + I(x-5) + I(-x^2) + I(2^-z)",
  "I((x - 5)^3/1e5) + I(x * 0.0001) + I(x*1000.50) + I(x * 100000) + I(x/.5)",
  "log(x) + log2(x) + log10(x+1) + exp(z) + sqrt(x) + log(x, 3)",
  "sin(2*pi*x/12) + cos(2 * pi * x/12) + abs(z)", "`my var` * sex + log(`my var`) + `x`",
  "I(x > 4) + I(arm == \"a\") + I((x > 4) * (x - 4))",
  "scale(x) + scale(z, scale = FALSE) + scale(month, center = 2, scale = 3)", "poly(x, 3)", "poly(x, 1)", "poly(x, degree = 2) * sex",
  "poly(x, 2, raw = TRUE)", "bs(x)", "bs(x, df = 4)", "bs(x, df=6):sex", "bs(x, 4, degree = 2)", "bs(x, degree = 1)",
  "bs(x, knots = c(3, 6), Boundary.knots = c(0, 10))", "bs(x, df = 5, Boundary.knots = c(2, 8))", "0 + bs(x, df = 5, intercept = TRUE)",
  "ns(x)", "ns(x, df = 2)", "ns(x, df = 3)", "ns(log(x), 5)", "ns(x, knots = 4, Boundary.knots = c(2, 7))",
  "0 + ns(x, df = 4, intercept = TRUE)"
)
text <- function(s) paste0("\"", gsub("\"", "\\\\\"", s), "\"")
object <- function(keys, values, gap = "") paste0("{", gap, paste0(text(keys), ":", values, collapse = paste0(",", gap)), gap, "}")
array <- function(values) paste0("[", paste(values, collapse = ","), "]")
matrices <- sapply(formulas, function(f) {
  m <- suppressWarnings(model.matrix(as.formula(paste("~", f)), d))
  object(colnames(m), apply(m, 2, function(column) array(sprintf("%.12g", column))))
})
data <- object(names(d), sapply(d, function(column) array(text(column))))
writeLines(object(c("data", "matrices"), c(data, object(formulas, matrices, "\n")), "\n"), "model-matrices.json")
