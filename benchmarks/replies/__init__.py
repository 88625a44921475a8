"""Made-up replies to every standard source, in the publishers' layouts and at their real sizes."""
