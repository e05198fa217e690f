-- Stores a receipt apart, in the place of the one in its version's entry, if that is still the latest of its key.
-- KEYS: the five of the history. ARGV: the key, the version, the receipt.

local _, log_keys, receipts, receipt_versions, expiring = unpack(KEYS)
local key, version = ARGV[1], tonumber(ARGV[2])
if tonumber(redis.call('ZSCORE', log_keys, key)) ~= version then return end
if (tonumber(redis.call('ZSCORE', receipt_versions, key)) or 0) > version then return end
redis.call('HSET', receipts, key, ARGV[3])
redis.call('ZADD', receipt_versions, ARGV[2], key)
redis.call('ZREM', expiring, key)
