"""A release as a Frictionless data package, and building it again from one."""
