"""Making a `Sample`: from a user's arguments at the door, or from another sample."""
