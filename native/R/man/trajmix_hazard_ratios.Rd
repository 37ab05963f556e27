\name{trajmix_hazard_ratios}
\alias{trajmix_hazard_ratios}
\title{Hazard Ratios of a Joint Model}
\description{
Gives the ratio for each covariate of a fit's \code{Surv()} formula, which compares subjects of the same class.
}
\usage{
trajmix_hazard_ratios(object, level = NULL)
}
\arguments{
\item{object}{A fit from \code{\link{trajmix}} that has an event.}
\item{level}{The coverage of the intervals; by default the model's.}
}
\value{
A data frame with a row for each \code{cause}, \code{term} and \code{class}. The \code{ratio} has a Wald interval, which is \code{NA} if
it is held or on a bound. A term in \code{common} has the same row in every class.
}
\seealso{\code{\link{predict.trajmix}} gives survival curves and each subject's risk.}
\examples{
# Dropout as the event
chicks <- transform(ChickWeight, last = ave(Time, Chick, FUN = max))
fit <- trajmix(list(log(weight) ~ Time + (1 | Chick), Surv(last, last < 21) ~ I(Diet == 1)),
               chicks)
trajmix_hazard_ratios(fit)
head(predict(fit, landmark = 10, horizon = 7))
plot(fit, "survival")
}
