"""Whether ρ differs between periods whose dates are known."""
