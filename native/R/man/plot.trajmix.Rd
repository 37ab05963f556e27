\name{plot.trajmix}
\alias{plot.trajmix}
\title{Plot a Fit}
\description{
Draws the subjects with each class's mean and its confidence band, the residuals, or how sure the classes are.
}
\usage{
\method{plot}{trajmix}(x, which = c("trajectories", "residuals", "posterior"),
     subjects = 200, col = NULL, ...)
}
\arguments{
\item{x}{A fit from \code{\link{trajmix}}.}
\item{which}{The picture.}
\item{subjects}{The most subjects to draw. They are taken evenly through the data.}
\item{col}{The classes' colours.}
\item{\dots}{Graphical arguments, such as \code{main} or \code{ylim}.}
}
\value{The fit, invisibly.}
\seealso{\code{\link{trajmix_report}} has more plots.}
\examples{
plot(trajmix(weight ~ Time + I(Time^2) + (0 + Time | Chick), ChickWeight, classes = 2))
}
