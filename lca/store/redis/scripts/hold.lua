-- Begins or renews a hold on bases, which are then not freed.
-- KEYS: holds, a sorted set of "base base … holder" by when each hold ends. ARGV: the hold, and its milliseconds.

redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
