"""Long-run variances: kernels, bandwidths and weighted sums of autocovariances."""
