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

-- The id that a manifest or a head starts with.
local function first_line(stored)
  return stored and string.match(stored, '^[^\n]*')
end

-- Changes `count` items of a collection, from (key, value) pairs that start at ARGV[at]. An empty value removes.
local function change_items(items, item_keys, at, count)
  for i = at, at + 2 * count - 1, 2 do
    if ARGV[i + 1] == '' then
      redis.call('HDEL', items, ARGV[i])
      redis.call('ZREM', item_keys, ARGV[i])
    elseif redis.call('HSET', items, ARGV[i], ARGV[i + 1]) == 1 then
      redis.call('ZADD', item_keys, 0, ARGV[i])
    end
  end
end

