"""How much of a result is the prior's doing: the same series, refitted under each prior, part and order."""
