"""The published marts in PostgreSQL, for colleagues who have Excel, Power BI, R or Stata. Private."""
