# Prints the effective draws a second that JAGS, with its glm module, gives for the slowest parameter of a BYM Poisson
# model. Starting R, reading the files and preparing the model's matrices are not counted.
suppressMessages(library(rjags))
load.module("glm", quiet = TRUE)
arguments <- commandArgs(TRUE)
areas <- read.csv(arguments[1])
pairs <- read.csv(arguments[2])
n <- nrow(areas)
links <- matrix(0, n, n)
links[cbind(match(pairs$from, areas$county), match(pairs$to, areas$county))] <- 1
links <- pmax(links, t(links))
# JAGS has no intrinsic CAR. It is independent normal scores on the Laplacian's eigenvectors, each over its root eigenvalue.
laplacian <- eigen(diag(rowSums(links)) - links, symmetric = TRUE)
kept <- laplacian$values > 1e-8
basis <- sweep(laplacian$vectors[, kept], 2, sqrt(laplacian$values[kept]), "/")
model <- "model {
  for (i in 1:n) {
    deaths[i] ~ dpois(mu[i])
    log(mu[i]) <- log(births[i]) + beta[1] + beta[2] * nonwhite[i] + own[i] + inprod(basis[i, ], score)
    own[i] ~ dnorm(0, tau[1])
  }
  for (k in 1:m) { score[k] ~ dnorm(0, tau[2]) }
  for (j in 1:2) {
    beta[j] ~ dnorm(0, 1e-6)
    tau[j] ~ dgamma(1, 0.01)
    variance[j] <- 1 / tau[j]
  }
}"
data <- list(n = n, m = sum(kept), basis = basis, deaths = areas$deaths, births = areas$births, nonwhite = areas$nonwhite)
start <- lapply(1:2, function(chain) list(beta = c(-6, 0), .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
seconds <- system.time({
  sampler <- jags.model(textConnection(model), data, start, n.chains = 2, n.adapt = 500, quiet = TRUE)
  update(sampler, 500, progress.bar = "none")
  draws <- coda.samples(sampler, c("beta", "variance", "mu"), 5000, progress.bar = "none")
})[["elapsed"]]
cat(min(effectiveSize(draws)) / seconds, "\n")
