-- Changes items of a collection that no manifest names yet. Says whether its lease and its earlier steps are still held.
-- KEYS: bases, leases; the two of the collection.
-- ARGV: the collection; how it is listed before this step, and after it; (key, value) for each item.

local listed = redis.call('HGET', KEYS[1], ARGV[1])
-- A step whose answer was lost comes twice.
if not leased(KEYS[2], ARGV[1]) or (listed ~= ARGV[2] and listed ~= ARGV[3]) then return 0 end
change_items(KEYS[3], KEYS[4], 4, (#ARGV - 3) / 2)
redis.call('HSET', KEYS[1], ARGV[1], ARGV[3])
return 1
