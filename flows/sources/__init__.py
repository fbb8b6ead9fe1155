"""A site's folder and databases in, `Inputs` out."""
