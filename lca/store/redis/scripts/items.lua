-- The edition of a graph's manifest, and then (key, value) for some items of a collection as of the same moment.
-- KEYS: graphs; the two of the collection.
-- ARGV: the graph's name; and then 'keys' with some keys, or 'range' with its two bounds and a limit.

local reply, keys = {first_line(redis.call('HGET', KEYS[1], ARGV[1])) or ''}, {}
if ARGV[2] == 'range' then
  keys = redis.call('ZRANGEBYLEX', KEYS[3], ARGV[3], ARGV[4], 'LIMIT', 0, ARGV[5])
else
  for i = 3, #ARGV do keys[i - 2] = ARGV[i] end
end
for i, key in ipairs(keys) do
  reply[2 * i], reply[2 * i + 1] = key, redis.call('HGET', KEYS[2], key)
end
return reply
