"""The .rdb file, which stands in for SOFiSTiK's CDB."""
