"""Which column is what: from the words of its header, from its values, or from the user's flags."""
