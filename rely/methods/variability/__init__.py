"""How much a function scatters, and which inputs make it scatter."""
