"""One self-contained HTML page with everything about one result, or several."""
