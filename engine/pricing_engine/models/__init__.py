"""The laws fitted to a history, and the doubt about them."""
