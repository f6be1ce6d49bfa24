"""Half-lives: of one autoregression, and confidence intervals for them above order 1."""
