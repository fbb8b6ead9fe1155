"""What touches the world: the command line, files, databases, the archive and Prefect."""
