-- Begins or renews the lease on a base that no manifest names yet. Says whether it is held.
-- KEYS: bases, leases. ARGV: the base, the milliseconds, and to begin, the base's layout.

if ARGV[3] then
  redis.call('ZCARD', KEYS[2])
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[3])
elseif leased(KEYS[2], ARGV[1]) then
  -- A full Redis must not end the lease.
  redis.call('ZREM', KEYS[2], ARGV[1])
else
  return 0
end
redis.call('ZADD', KEYS[2], now + ARGV[2], ARGV[1])
return 1
