"""The results of the maths as data frames and displays. The maths knows neither, so each is a subclass here."""
