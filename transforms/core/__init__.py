"""What every stage builds on: arrays, errors, local time, threads and progress."""
