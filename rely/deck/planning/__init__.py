"""Reading a deck and finding every error in it, before any model runs."""
