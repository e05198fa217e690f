-- Marks the bases whose leases have run out, and gives (base, layout) for every base to free that is not held.
-- KEYS: bases, leases, holds. ARGV: bases whose leases end now, unless a commit has named them.

local function condemn(base)
  -- Removing it first lets a full Redis make room.
  redis.call('ZREM', KEYS[2], base)
  redis.call('ZADD', KEYS[2], 0, base)
end

for _, base in ipairs(ARGV) do
  if leased(KEYS[2], base) then condemn(base) end
end
redis.call('ZREMRANGEBYSCORE', KEYS[3], '-inf', now)
local holds, reply = table.concat(redis.call('ZRANGE', KEYS[3], 0, -1), ' '), {}
for _, base in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], '-inf', now)) do
  condemn(base)
  if not string.find(holds, base, 1, true) then table.insert(reply, {base, redis.call('HGET', KEYS[1], base)}) end
end
return reply
