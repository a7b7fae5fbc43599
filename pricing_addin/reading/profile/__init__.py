"""All that is true only of a risk profile and its curves."""
