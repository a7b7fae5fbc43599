"""The cedant's past, restated as if it had happened in the cover year."""
