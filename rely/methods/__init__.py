"""The numeric kernel: one function for each method, a frozen result back. No files, no printing, no deck."""
