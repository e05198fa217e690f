"""Reading a whole version through its graph oracle, a block of rows at a time."""
