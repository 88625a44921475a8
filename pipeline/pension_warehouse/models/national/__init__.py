"""National pay-as-you-go schemes."""
