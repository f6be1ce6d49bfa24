"""What comparisons say and show. Everything here takes the plain records of `outcomes`."""
