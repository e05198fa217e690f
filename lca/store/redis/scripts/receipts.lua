-- What is stored under some idempotency keys: (key, receipt, version, entry) for each that has anything.
-- KEYS: the five of the history. ARGV: the keys.

local log, log_keys, receipts = unpack(KEYS)
local reply = {}
for _, key in ipairs(ARGV) do
  local receipt, version = redis.call('HGET', receipts, key), redis.call('ZSCORE', log_keys, key)
  if receipt or version then
    table.insert(reply, {key, receipt, version, version and redis.call('HGET', log, version)})
  end
end
return reply
