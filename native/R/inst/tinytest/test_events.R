quietly <- function(...) suppressWarnings(trajmix(...))
value <- function(fit) as.numeric(logLik(fit))
refusal <- function(call, words) expect_error(call, words, class = "trajmix_error")
grDevices::pdf(NULL)

# A chick is followed until it weighs over 150 g, or dies.
chicks <- transform(as.data.frame(ChickWeight), Chick = as.character(Chick), rich = Diet %in% 3:4)
chicks <- do.call(rbind, lapply(split(chicks, chicks$Chick), function(own) {
  own <- own[own$Time <= min(own$Time[own$weight > 150], 21), ]
  transform(own, end = max(Time), fate = if (max(weight) > 150) "grown" else if (max(Time) < 21) "died" else "small")
}))
chicks <- transform(chicks, ending = factor(fate, c("small", "grown", "died")), grown = fate == "grown", hours = 24 * Time)
growth <- log(weight) ~ Time + (1 | Chick)
alone <- suppressWarnings(trajmix(growth, chicks))

# With one class the event is apart from the weights. The constants are from survreg and survfit, of survival 3.5-3.
one <- suppressWarnings(trajmix(list(growth, Surv(end, fate == "grown") ~ rich), chicks))
expect_equal(value(one) - value(alone), -111.5553197, tolerance = 1e-7)
expect_equivalent(coef(one)[paste("class 1", c("hazard[scale]", "hazard[shape]", "event[richTRUE]"))], c(19.34172, 5.265236, 1.418579),
  tolerance = 1e-4
)
ratios <- trajmix_hazard_ratios(one, level = 0.9)
expect_equal(ratios[1:3], data.frame(cause = "event", term = "richTRUE", class = 1L))
expect_equivalent(unlist(ratios[4:6]), c(4.131246, 2.333105, 7.315228), tolerance = 1e-3)
expect_equivalent(exp(confint(one, "class 1 event[richTRUE]", level = 0.9)[1, ]), unlist(ratios[5:6]), tolerance = 1e-5)
expect_equal(dimnames(vcov(one))[[1]], names(coef(one)))
expect_equal(fixef(one), fixef(alone), tolerance = 1e-5)
expect_equal(fitted(one), fitted(alone), tolerance = 1e-5)
expect_equal(residuals(one), residuals(alone), tolerance = 1e-3)
expect_equal(ranef(one), ranef(alone), tolerance = 1e-3)
expect_stdout(print(one), "weibull hazard: 39 event, 11 censored")
expect_stdout(print(one), "richTRUE +4.131")
expect_equal(nobs(one), 50)

survival <- function(time, rich) exp(-(time / 19.34172)^5.265236 * 4.131246^rich)
curve <- subset(predict(one, type = "events"), curve == "survival")
expect_equal(curve$chance, 0.6 * survival(curve$time, 0) + 0.4 * survival(curve$time, 1), tolerance = 1e-4)
expect_equal(curve$observed[c(which.min(abs(curve$time - 15)), nrow(curve))], c(0.5667638484, 0.1660846442))

new <- data.frame(Chick = c(7L, 7L, 3L), Time = c(0, 2, 0), weight = c(40, 50, 41), rich = c(TRUE, TRUE, FALSE))
risks <- predict(one, new, landmark = 10, horizon = c(4, 8))
expect_identical(risks$subject, c(7L, 7L, 3L, 3L))
expect_equal(risks$risk, 1 - survival(10 + c(4, 8), c(1, 1, 0, 0)) / survival(10, c(1, 1, 0, 0)), tolerance = 1e-4)
narrow <- predict(one, transform(new, hours = 24 * Time), "risk", 0.5, landmark = 10, horizon = c(4, 8), event_clock = ~ hours / 24)
expect_equal(narrow$risk, risks$risk)
expect_true(all(risks$risk_lower < narrow$risk_lower & narrow$risk_lower < risks$risk))
expect_warning(predict(one, type = "risk", landmark = 16, horizon = 2), "the event came by then", class = "trajmix_warning")
refusal(predict(one, type = "risk", landmark = 10), "needs `horizon`")
refusal(predict(one, type = "class", landmark = 10), "go with")
refusal(predict(alone, landmark = 10, horizon = 2), "no event")
refusal(trajmix_hazard_ratios(alone), "no event")
refusal(plot(alone, "survival"), "no event")

# The ways to write a status.
wanted <- "grown"
for (event in list(
  survival::Surv(end, grown) ~ rich, Surv(event = fate == wanted, time = end) ~ rich, Surv(0 * end, end, as.numeric(grown)) ~ rich,
  Surv(end, factor(grown, labels = c("not yet", "big"))) ~ rich, "Surv(end, factor(grown + 1)) ~ rich"
)) {
  expect_equal(value(quietly(list(growth, event), chicks)), value(one), info = deparse1(event))
}
causes <- suppressWarnings(trajmix(list(growth, Surv(end, ending) ~ 1), chicks))
expect_equal(value(causes) - value(alone), -119.4868444 - 28.91769141, tolerance = 1e-7)
expect_stdout(print(causes), "39 grown, 5 died, 6 censored \\(small\\)")
expect_equal(value(quietly(list(growth, Surv(end, fate) ~ 1), chicks, no_event = "small")), value(causes))
expect_equal(value(quietly(list(growth, Surv(end, relevel(factor(fate), "small")) ~ 1), chicks)), value(causes))
expect_stdout(print(suppressWarnings(update(causes, no_event = "died"))), "5 censored \\(died\\)")
expect_equal(nrow(trajmix_hazard_ratios(causes)), 0)
refusal(trajmix(list(growth, Surv(end, fate) ~ 1), chicks), "`no_event`")
expect_warning(trajmix(list(growth, Surv(end, grown) ~ diet), transform(chicks, diet = ordered(Diet))), "ordered factor diet")

# A list updates the formulas one by one.
expect_equal(value(suppressWarnings(update(alone, list(. ~ ., Surv(end, grown) ~ rich)))), value(one))
expect_equal(value(suppressWarnings(update(one, list(. ~ ., . ~ . - rich), se = "none"))) - value(alone), -119.4868444, tolerance = 1e-7)
expect_equal(value(suppressWarnings(update(one, formula = list(. ~ .)))), value(alone))
refusal(update(one, . ~ . + rich), "one for each")

# A whole number counts the knots.
knots <- function(given) unlist(suppressWarnings(update(one, hazard = "piecewise", hazard_knots = given))$model$event$causes[[1]]$knots)
expect_equal(length(knots(3)), 3)
for (given in list(list(15), "15.0", stats::quantile(c(14, 16), 0.5))) expect_equal(knots(given), c(0, 15, 21))
expect_equal(knots(c(15, 17)), c(0, 15, 17, 21))

grid <- suppressWarnings(trajmix_select(list(growth, Surv(end, ending) ~ 1), chicks, hazard = c("weibull", "piecewise"), hazard_knots = 2))
expect_equal(grid$table$logLik[1], value(causes))
expect_equal(vapply(grid$models, function(fit) value(suppressWarnings(update(fit))), 1), grid$table$logLik, tolerance = 1e-6)

# Two classes. Without the event, a subject's probabilities are those of data that lack it.
two <- quietly(list(growth, Surv(end, ending) ~ 1), chicks, 2, equal = c("random", "hazard-shape"))
visits <- chicks[c("Chick", "Time", "weight")]
expect_equal(predict(two, type = "posterior", use_event = FALSE), suppressWarnings(predict(two, visits, "posterior")))
expect_equal(predict(two, type = "class", use_event = FALSE), suppressWarnings(predict(two, visits, "class")))
expect_true(max(abs(predict(two, type = "posterior", use_event = FALSE) - predict(two, type = "posterior"))) > 0.01)
expect_equal(colMeans(predict(two, type = "posterior")), coef(two)[c("class 1 weight", "class 2 weight")],
  tolerance = 1e-4, check.attributes = FALSE
)
risk <- function(fit) suppressWarnings(predict(fit, landmark = 8, horizon = 10))$risk
turned <- suppressWarnings(reorder(two, "end"))
expect_equal(fixef(turned)[, 1], fixef(two)[, 2])
expect_equal(risk(turned), risk(two))
expect_equal(risk(read_trajmix(write_trajmix(two, tempfile()), visits[visits$Time <= 8 & chicks$end > 8, ])), risk(two))
for (which in c("trajectories", "residuals", "posterior", "survival", "incidence")) expect_silent(plot(two, which))
test <- suppressWarnings(trajmix_test(list(growth, Surv(end, ending) ~ 1), chicks, equal = c("random", "hazard-shape"), replicates = 3))
expect_equivalent(test$statistic, 2 * (value(two) - value(causes)), tolerance = 1e-5)
expect_equal(colnames(suppressWarnings(trajmix_bootstrap(one, 5))$estimates), names(coef(one)))

# A subject with an event time and no measurement counts.
unweighed <- quietly(list(growth, Surv(end, grown) ~ rich), transform(chicks, weight = replace(weight, Chick == "1", NA)))
expect_equal(nobs(unweighed), 50)
expect_equal(trajmix_hazard_ratios(unweighed)$ratio, 4.131246, tolerance = 1e-4)

# Draws have other visits, in which every column still belongs to its subject or its time.
for (fit in list(one, two)) {
  drawn <- suppressWarnings(simulate(fit, seed = 1))$sim_1
  expect_true(nrow(drawn) != nrow(chicks) && all(drawn$Time <= drawn$end) && !anyDuplicated(drawn[c("Chick", "Time")]))
  expect_true(any(drawn$Time > chicks$end[match(drawn$Chick, chicks$Chick)]))
  expect_identical(drawn$Diet, chicks$Diet[match(drawn$Chick, chicks$Chick)])
  expect_identical(drawn$hours, 24 * drawn$Time)
  expect_identical(lapply(drawn[names(chicks)], class), lapply(chicks, class))
  expect_equal(fixef(suppressWarnings(update(alone, data = drawn))), fixef(alone), tolerance = 0.05)
  expect_equal(nobs(quietly(data = drawn, start_from = fit)), 50)
}
expect_identical(levels(drawn$ending), levels(chicks$ending))
refusal(simulate(one, type = "response"), "type = \"data\"")
grDevices::dev.off()
