"""Methods that build a first plan."""
