"""Methods that propose changes to a plan."""
