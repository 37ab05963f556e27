\name{simulate.trajmix}
\alias{simulate.trajmix}
\title{Draw Data from a Fit}
\description{
Draws classes, random effects and errors afresh, on the data's own visits, gaps and detection limits.
}
\usage{
\method{simulate}{trajmix}(object, nsim = 1, seed = NULL, newdata = NULL,
         type = c("response", "data"), ...)
}
\arguments{
\item{object}{A fit from \code{\link{trajmix}}.}
\item{nsim}{The number of draws.}
\item{seed}{A whole number. By default it comes from \R's generator, so \code{set.seed} applies.}
\item{newdata}{Other visits and covariates to draw on.}
\item{type}{What to return. A model with an event has only \code{"data"}, which is then the default.}
\item{\dots}{Not used.}
}
\value{
For \code{"response"}, a data frame with a column for each draw, on the scale of the formula's left side. A censored value is at
its limit, and several outcomes make a matrix column. A factor stays a factor, and with one among several outcomes the
column is a data frame.

For \code{"data"}, a list of data frames that are ready to be fitted, each with the column \code{true_class}.

An event's time and status are drawn too, and end the subject's visits, so the rows are not the data's. Where a drawn event comes after the
real one, the further visits are borrowed from subjects who were still followed. Dates that the model uses become the time since the
subject's first.
}
\examples{
fit <- trajmix(distance ~ age + (1 | Subject), nlme::Orthodont)
head(simulate(fit, nsim = 3, seed = 1))
update(fit, data = simulate(fit, type = "data")$sim_1)
}
