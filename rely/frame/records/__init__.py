"""The record tables of the modules. Each record lists all of SOFiSTiK's items, so that values land alike."""

from rely.frame.records import aqua, loading, sofimsha
from rely.frame.records.items import words

SCHEMAS = {schema.module: schema for schema in (aqua.SCHEMA, sofimsha.SCHEMA, loading.SOFILOAD, loading.ASE)}

OUTPUT_MODULES = frozenset(words("WING WINGRAF RESULTS DBVIEW DBPRIN DBINFO ANIMATOR AQUP URSULA"))
"""They only print or draw, so that passing them over changes no result."""
