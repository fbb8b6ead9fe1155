"""How runs relate to each other: whether inputs changed, how tables differ, and which months are due."""
