"""What a risk profile says of the year: its curves, its risks, and the law of the claims that they give."""
