quietly <- function(...) suppressWarnings(trajmix(...))
value <- function(fit) as.numeric(logLik(fit))
refusal <- function(call, words) expect_error(call, words, class = "trajmix_error")
grDevices::pdf(NULL)
chicks <- as.data.frame(ChickWeight)

# With one class and no random effect, a fit is Box and Cox's regression.
regression <- function(lambda) stats::lm((weight^lambda - 1) / lambda ~ Time, chicks)
profile <- function(lambda) value(regression(lambda)) + (lambda - 1) * sum(log(chicks$weight))
best <- stats::optimize(profile, c(-2, 1), maximum = TRUE, tol = 1e-9)
lambda <- best$maximum
fit <- quietly(weight ~ Time, chicks, subject = "Chick", transform = "boxcox")
expect_equal(value(fit), best$objective)
expect_equal(coef(fit)[["class 1 transformation[lambda]"]], lambda, tolerance = 1e-4)
expect_stdout(print(fit), "effects on weight are on the scale of its boxcox transformation")
ends <- confint(fit, "class 1 transformation[lambda]", level = 0.5)
expect_equal(2 * (value(fit) - vapply(ends, profile, 1)), rep(stats::qchisq(0.5, 1), 2), tolerance = 0.01)

# Fitted values are on the outcome's own scale, and the effects on the transformed one.
medians <- (1 + lambda * fitted(regression(lambda)))^(1 / lambda)
expect_equal(fitted(fit, "median"), medians, tolerance = 1e-5)
expect_equal(predict(fit, chicks[1:12, ], "median"), medians[1:12], tolerance = 1e-5)
expect_true(all(fitted(fit) > medians))
expect_equivalent(fitted(fit) + residuals(fit), chicks$weight)
errors <- residuals(regression(lambda))
expect_equal(residuals(fit, "standardized"), errors / sqrt(mean(errors^2)), tolerance = 1e-4)
anchors <- unlist(fit$model$transformations[[1]]$anchors)
transformed <- function(y) anchors[1] + diff(anchors) * (y^lambda - anchors[1]^lambda) / diff(anchors^lambda)
expect_equal(fixef(fit)[, 1], coef(stats::lm(transformed(weight) ~ Time, chicks)), tolerance = 1e-4)
band <- predict(fit, type = "transformation")
expect_equal(band$transformed, transformed(band$value), tolerance = 1e-4)
expect_true(all(band$transformed_lower <= band$transformed & band$transformed <= band$transformed_upper))
curves <- predict(fit, type = "curves")
expect_equal(transformed(curves$median), fixef(fit)[1] + fixef(fit)[2] * curves$time, tolerance = 1e-4)
expect_equal(median(suppressWarnings(simulate(fit, seed = 1))$sim_1 / medians), 1, tolerance = 0.05)
for (which in c("tra", "residuals", "transformation")) expect_silent(plot(fit, which))

plain <- quietly(weight ~ Time, chicks, subject = "Chick")
refusal(fitted(plain, "median"), "`transform`")
refusal(plot(plain, "transformation"), "no transformation")

# A grid's model can be fitted again, whichever way its transformation was named.
for (transform in list(c("none", "boxcox", "splines"), list(weight = c("none", "boxcox", "splines")))) {
  grid <- suppressWarnings(trajmix_select(weight ~ Time, chicks, subject = "Chick", transform = transform, transform_knots = c(80, 150)))
  expect_equal(grid$table$logLik[1:2], c(value(plain), value(fit)))
  expect_equal(vapply(grid$models, function(fit) value(suppressWarnings(update(fit))), 1), grid$table$logLik, tolerance = 1e-6)
}

# One of two outcomes, and the ways to give its knots.
chicks$other <- sin(seq_len(nrow(chicks)))
both <- function(knots) {
  quietly(cbind(other, weight) ~ Time, chicks, subject = "Chick", transform = c(weight = "splines"), transform_knots = knots)
}
inner <- function(knots) setdiff(unlist(both(knots)$model$transformations[[1]]$knots), range(chicks$weight))
for (knots in list(3, c(weight = 3), list(103), list(weight = list(103)), list(weight = stats::quantile(chicks$weight, 0.5)))) {
  expect_equal(inner(knots), 103)
}
expect_equal(inner(list(weight = c(80, 150))), c(80, 150))
expect_equal(colSums(is.na(fitted(both(3), "median"))), c(other = nrow(chicks), weight = 0))
for (which in c("trajectories", "residuals", "transformation")) expect_silent(plot(both(3), which))
grDevices::dev.off()
