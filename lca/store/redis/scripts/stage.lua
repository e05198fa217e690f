-- Changes items of a collection that no manifest names yet, if its lease is still held. Says whether it is.
-- KEYS: leases; the two of the collection. ARGV: the collection; (key, value) for each item.

if not leased(KEYS[1], ARGV[1]) then return 0 end
change_items(KEYS[2], KEYS[3], 2, (#ARGV - 1) / 2)
return 1
