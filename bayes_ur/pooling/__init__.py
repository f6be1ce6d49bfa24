"""Many series at once: a hierarchical model of their persistence, with shocks that they share."""
