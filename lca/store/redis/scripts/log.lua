-- A graph's manifest, and entries of its log as of the same moment: few enough not to hold Redis up.
-- KEYS: graphs, log. ARGV: the graph's name, the first version, how many at most.

local reply, bytes = {redis.call('HGET', KEYS[1], ARGV[1])}, 0
for i = 0, ARGV[3] - 1 do
  local entry = redis.call('HGET', KEYS[2], string.format('%d', ARGV[2] + i))
  reply[i + 2] = entry
  bytes = bytes + #(entry or '')
  if bytes > 2 ^ 22 then break end
end
return reply
