"""All that is true only of a listing of claims."""
