"""How the maths takes its arguments: in which units, and under which other names."""
