"""The cheap looks at a series that the door takes on every analysis."""
