"""What every floor shares: exact numbers, arguments, precision, progress, threads, vectors."""
