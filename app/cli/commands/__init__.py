"""The commands, in a module for each topic. `program.py` lists them."""
