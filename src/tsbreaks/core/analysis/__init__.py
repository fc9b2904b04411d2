"""Compare complete models of a series by their marginal likelihoods."""
