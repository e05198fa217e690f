-- Comes before every script. Redis does not undo a script that fails, so each one reads and checks before it writes.
-- A full Redis refuses a script's first write if that may take memory, and none of the later ones.

local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

-- A write whose answer was lost is sent again under the same id.
local function made_already(writes, id)
  return redis.call('ZSCORE', writes, id)
end

local function remember(writes, id)
  redis.call('ZADD', writes, now, id)
  redis.call('ZREMRANGEBYSCORE', writes, '-inf', now - 60000)
  -- Release 0.1.0 gave this key a time to live, and so let the volatile-* policies evict it.
  redis.call('PERSIST', writes)
end

-- The score of a lease is when it ends. Zero means that the base is being freed, and can never be named again.
local function leased(leases, base)
  return (tonumber(redis.call('ZSCORE', leases, base)) or 0) > 0
end

