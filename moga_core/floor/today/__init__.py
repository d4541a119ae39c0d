"""Today's places: a quadratic assignment of machines to the places that there are."""
