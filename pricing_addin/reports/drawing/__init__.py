"""Pages and charts, and how they are drawn. Nothing here knows what a price is."""
