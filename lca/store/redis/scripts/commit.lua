-- Puts one manifest in the place of another, if that one is still current.
-- KEYS: graphs, writes, leases; the five of the new history; the queue of writers; counts to start; keys to drop.
-- ARGV: the plan, as JSON; the manifest; (version, entry) for each entry;
-- (key, version, receipt, pending, expires) for each receipt.

local graphs, writes, leases, log, receipts, receipt_versions, pending, expiring, queue = unpack(KEYS, 1, 9)
local plan, manifest = cjson.decode(ARGV[1]), ARGV[2]
local last_counts, last_entry = 9 + plan.new_views, 2 + 2 * plan.entries

if made_already(writes, plan.id) then return 'done' end
local format, current = unpack(redis.call('HMGET', graphs, '#format', plan.name))
if format and not (tonumber(format) and tonumber(format) >= 1 and tonumber(format) <= plan.format) then
  return 'format'
end
if (current and string.match(current, '^[^\n]*') or '') ~= plan.stamp then return 'stale' end
for _, base in ipairs(plan.named_bases) do
  if not leased(leases, base) then return 'lease' end
end
-- These fail if another program has put a different type under one of the names.
redis.call('ZCARD', leases)
redis.call('HLEN', log)
redis.call('HLEN', receipts)
for _, set in ipairs({receipt_versions, pending, expiring}) do redis.call('ZCARD', set) end

-- Removing nothing counts as the first write, so that a full Redis lets the user make room.
if plan.frees then redis.call('ZREM', writes, plan.id) end
remember(writes, plan.id)
if plan.upgrades then redis.call('HSET', graphs, '#format', plan.format) end

for i = last_counts + 1, #KEYS do redis.call('UNLINK', KEYS[i]) end
for _, base in ipairs(plan.dropped_bases) do redis.call('ZADD', leases, 0, base) end
if manifest == '' then
  redis.call('HDEL', graphs, plan.name)
  return 'done'
end

for _, base in ipairs(plan.named_bases) do redis.call('ZREM', leases, base) end
for i = 10, last_counts do
  redis.call('UNLINK', KEYS[i])
  redis.call('HSET', KEYS[i], 'max', 0)
end
for i = 3, last_entry, 2 do redis.call('HSET', log, ARGV[i], ARGV[i + 1]) end
for i = last_entry + 1, #ARGV, 5 do
  local key, version, receipt, is_pending, expires = unpack(ARGV, i, i + 4)
  redis.call('HSET', receipts, key, receipt)
  redis.call('ZADD', receipt_versions, version, key)
  if is_pending == '1' then redis.call('ZADD', pending, version, key) else redis.call('ZREM', pending, key) end
  if expires ~= '0' then redis.call('ZADD', expiring, expires, key) else redis.call('ZREM', expiring, key) end
end
for version = plan.trim_after + 1, plan.trim_until do redis.call('HDEL', log, string.format('%d', version)) end

local function free_receipts(set, highest)
  for _, key in ipairs(redis.call('ZRANGEBYSCORE', set, '-inf', highest, 'LIMIT', 0, plan.most_freed)) do
    redis.call('HDEL', receipts, key)
    for _, each in ipairs({receipt_versions, pending, expiring}) do redis.call('ZREM', each, key) end
  end
end
free_receipts(receipt_versions, plan.expired)
free_receipts(expiring, '(' .. plan.second)
redis.call('HSET', graphs, plan.name, manifest)
-- Nothing may fail by now, not even for a queue of another type.
if plan.leaving ~= '' then redis.pcall('HDEL', queue, plan.leaving) end
return 'done'
