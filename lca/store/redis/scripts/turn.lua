-- Joins a graph's queue of writers, or stays in it. Says whether this writer is first.
-- KEYS: the queue, a hash from writer to "place deadline". ARGV: the writer, the milliseconds that it may be silent.

local queue, me = KEYS[1], ARGV[1]
local held, gone, first, last, mine = redis.call('HGETALL', queue), {}, math.huge, 0, nil
for i = 1, #held, 2 do
  local place, deadline = string.match(held[i + 1], '(%d+) (%d+)')
  place = tonumber(place)
  if held[i] ~= me and (tonumber(deadline) or 0) < now then
    table.insert(gone, held[i])
  else
    first, last = math.min(first, place), math.max(last, place)
    if held[i] == me then mine = place end
  end
end
mine = mine or last + 1
redis.call('HSET', queue, me, string.format('%d %d', mine, now + ARGV[2]))
for _, writer in ipairs(gone) do redis.call('HDEL', queue, writer) end
return mine <= first and 1 or 0
