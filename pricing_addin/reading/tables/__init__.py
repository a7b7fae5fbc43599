"""Finding and reading any table. Nothing here knows a sheet by name."""
