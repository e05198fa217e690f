-- A graph's manifest and head, and entries of its log as of the same moment: few enough not to hold Redis up.
-- KEYS: graphs, log. ARGV: the graph's name, its head's field, the first version, how many at most.

local reply, bytes = redis.call('HMGET', KEYS[1], ARGV[1], ARGV[2]), 0
for i = 0, ARGV[4] - 1 do
  local entry = redis.call('HGET', KEYS[2], string.format('%d', ARGV[3] + i))
  reply[i + 3] = entry
  bytes = bytes + #(entry or '')
  if bytes > 2 ^ 22 then break end
end
return reply
