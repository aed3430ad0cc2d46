"""The true spectrum of a random graph of infinite size, and two methods that approach it."""
