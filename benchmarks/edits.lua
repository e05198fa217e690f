-- For wrk: each request has a key, and adds a random edge, or removes one that it added a while ago.
-- Arguments: the number of vertices, and a seed. It prints what paths.lua prints.
local vertices, added, oldest, newest, count = 0, {}, 1, 0, 0
local KEPT, seed = 200, 0

function init(arguments)
  vertices = tonumber(arguments[1])
  seed = tonumber(arguments[2])
  math.randomseed(seed)
end

-- In no order, as a client's keys are.
local function keyed()
  local key = string.format("%08x%08x%08x%08x", math.random(2 ^ 30), math.random(2 ^ 30), seed, count)
  return {["Idempotency-Key"] = key}
end

function request()
  count = count + 1
  if count % 2 == 0 and newest - oldest > KEPT then
    local edge = added[oldest]
    added[oldest], oldest = nil, oldest + 1
    return wrk.format("POST", nil, keyed(), '{"remove":[' .. edge .. ']}')
  end
  local u = math.random(vertices) - 1
  newest = newest + 1
  added[newest] = string.format("[%d,%d]", u, (u + math.random(vertices - 1)) % vertices)
  return wrk.format("POST", nil, keyed(), '{"add":[' .. added[newest] .. ']}')
end

function done(summary, latency)
  local errors = summary.errors
  local failures = errors.status + errors.connect + errors.read + errors.write + errors.timeout
  io.write(string.format("%d %d %d %d\n", summary.requests, summary.duration, latency:percentile(99), failures))
end
