"""The CADINP language: from bytes to bound records. It knows nothing of reliability."""
