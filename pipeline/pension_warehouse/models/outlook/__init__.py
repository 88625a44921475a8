"""Each country's outlook, and the balancing rules at work on it."""
