"""Making the tables in a private database, and turning it into a release."""
