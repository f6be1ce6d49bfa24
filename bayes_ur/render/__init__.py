"""Plain data as text, HTML, LaTeX, CSV and JSON; progress; writing files."""
