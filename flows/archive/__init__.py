"""The site's archive: sealed runs, the originals they read, and what derives from them."""
