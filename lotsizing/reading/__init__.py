"""From files as people save them to instances. Nothing is guessed in silence."""
