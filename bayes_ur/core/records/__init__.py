"""The records that methods return."""
