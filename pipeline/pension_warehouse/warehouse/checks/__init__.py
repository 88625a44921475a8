"""Checking a table: its columns and rules in SQL, and its expectations with Great Expectations."""
