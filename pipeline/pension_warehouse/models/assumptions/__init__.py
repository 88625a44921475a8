"""Tables that come from the settings, or ship with the package."""
