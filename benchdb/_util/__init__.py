"""What differs between computers: stopping processes, replacing files, reaching a host."""
