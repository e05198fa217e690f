"""Tables, in any format. `deciding` makes a plan from a `Sample` of one, and `reading` follows the plan."""
