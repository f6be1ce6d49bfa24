"""The adviser. It sees what the screens and the fits found, and decides the answer, the doubts and the remedies."""
