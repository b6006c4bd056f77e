"""Methods that drive moves."""
