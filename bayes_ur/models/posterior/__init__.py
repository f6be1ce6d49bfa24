"""The result of a fit: summaries, evidence, predictions and storage."""
