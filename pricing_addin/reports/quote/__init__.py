"""The page that is signed, and a firm's own version of it."""
