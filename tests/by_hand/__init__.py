"""Made-up inputs, and the documented methods worked again in plain loops to give tests their expected values."""
