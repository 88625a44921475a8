"""The tables' definitions: finding them, what each reads, and their versions."""
