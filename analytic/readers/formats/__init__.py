"""The formats that have a name and a grammar of their own."""
