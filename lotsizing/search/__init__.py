"""The working plan that searches change, and the descent that drives moves over it."""
