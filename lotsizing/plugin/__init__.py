"""How plugins are declared, found and checked."""
