"""What the policies do for items that share suppliers, stores or lines."""
