"""The release number, for the package metadata and for every report."""

__version__ = "1.0.0"
