\name{summary.trajmix}
\alias{summary.trajmix}
\alias{print.trajmix}
\alias{coef.trajmix}
\alias{fixef.trajmix}
\alias{fixef}
\alias{vcov.trajmix}
\alias{confint.trajmix}
\alias{logLik.trajmix}
\alias{nobs.trajmix}
\alias{formula.trajmix}
\title{The Estimates of a Fit}
\description{
Read the estimates, their uncertainty and the likelihood.
}
\usage{
\method{summary}{trajmix}(object, wald = FALSE, ...)
\method{print}{trajmix}(x, digits = max(3, getOption("digits") - 3), ...)
\method{coef}{trajmix}(object, ...)
\method{fixef}{trajmix}(object, ...)
\method{vcov}{trajmix}(object, ...)
\method{confint}{trajmix}(object, parm, level = object$model$level, ...)
\method{logLik}{trajmix}(object, ...)
\method{nobs}{trajmix}(object, ...)
\method{formula}{trajmix}(x, ...)
}
\arguments{
\item{object, x}{A fit from \code{\link{trajmix}}.}
\item{wald}{Whether printing shows the Wald tests.}
\item{digits}{Significant digits to print.}
\item{parm}{The names or places of parameters; all by default.}
\item{level}{The intervals' coverage.}
\item{\dots}{Not used.}
}
\value{
\code{coef} gives every parameter on its natural scale, and \code{vcov} and \code{confint} follow its order. A shared parameter
appears in each class, so there may be more than \code{logLik} counts. One that is on a bound, or that the data do not
determine, has \code{NA} for its variance.

\code{fixef} gives the fixed effects, with a column for each class. For an outcome with a \code{transform}, they and the variances
are on the transformed scale, while \code{logLik} is on the data's own. An event's coefficients in \code{coef} are log hazard ratios;
see \code{\link{trajmix_hazard_ratios}}.

\code{nobs} counts subjects, and so does \code{BIC}. One with an event time and no measurement counts.

\code{summary} gives a list with the matrix \code{coefficients} and the data frames \code{classes} and \code{tests}.
}
\examples{
fit <- trajmix(distance ~ age * Sex + (1 | Subject), nlme::Orthodont)
summary(fit)
sqrt(diag(vcov(fit)))
confint(fit, level = 0.9)
}
