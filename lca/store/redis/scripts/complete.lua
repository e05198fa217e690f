-- Puts receipts in the place of the pending ones of the same key and version, where those are still there.
-- KEYS: receipts, pending. ARGV: (key, version, receipt) for each.

local receipts, pending = KEYS[1], KEYS[2]
for i = 1, #ARGV, 3 do
  local key, version, receipt = unpack(ARGV, i, i + 2)
  if tonumber(redis.call('ZSCORE', pending, key)) == tonumber(version) then
    -- Removing first lets a full Redis go on, as it must before a view or a base can be freed.
    redis.call('ZREM', pending, key)
    redis.call('HSET', receipts, key, receipt)
  end
end
