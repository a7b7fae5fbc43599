"""A module for each sheet, with its sections and charts beside it."""
