"""The built-in linear-static solver for beams and trusses, and the modules of a project that feed it."""
