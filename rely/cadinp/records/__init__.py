"""From rows as written to records: positions, tables, repetition, lists and generators."""
