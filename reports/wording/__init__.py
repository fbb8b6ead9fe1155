"""Turn the codes and figures of the tables into sentences in the site's language."""
