"""The estimators that intervals, tests and screens share."""
