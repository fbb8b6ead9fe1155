"""Files on a disk or objects in an S3 bucket, behind one kind of path."""
