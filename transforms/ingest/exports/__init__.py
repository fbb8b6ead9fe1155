"""How the files of one log relate: which dates each covers, which is newer, and whose layout has changed."""
