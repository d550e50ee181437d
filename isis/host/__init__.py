"""What ISIS Pascal programs run on: screen, keyboard, files, database, and the library that reaches them."""
