"""RELY's table of records, and the executor that dispatches them to the kernel."""
