// Requests to the service. Paths are relative, so the dashboard also works under a proxy's prefix.

import { parse, stringify } from "./json.js";
import { anotherKey, authorization, isLocked } from "./key.js";

const SILENT = "the service cannot be reached.";

let clockAhead = 0;

export class Problem extends Error {
  constructor({ code, detail }) {
    super(detail);
    this.code = code;
  }

  /** Whether the same request may well succeed later. */
  get passing() {
    return ["unreachable", "store-unavailable", "overloaded", "locked"].includes(this.code);
  }

  /** Whether a change that ended so may have been stored all the same. */
  get leavesDoubt() {
    return ["unreachable", "store-unavailable", "internal-error", "proxy"].includes(this.code);
  }
}

export const unreachable = (detail = SILENT) => new Problem({ code: "unreachable", detail });
export const graphPath = (graph) => `v1/graphs/${encodeURIComponent(graph)}`;
export const viewPath = (graph, view) => `${graphPath(graph)}/views/${encodeURIComponent(view)}`;

/** The second that it is on the service's clock, which its counts go by. */
export const serviceSecond = () => Math.floor((Date.now() + clockAhead) / 1000);

/** An empty value is left out. A list gives its parameter once for each item. */
export function withQuery(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  const pairs = given.flatMap(([name, value]) => [value].flat().map((item) => [name, item]));
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}

async function problemOf(response) {
  if (response.headers.get("Content-Type")?.includes("problem+json")) return new Problem(await response.json());
  const detail = `a proxy answered in place of the service, with the status ${response.status}.`;
  return response.status >= 502 ? unreachable(detail) : new Problem({ code: "proxy", detail });
}

/** A successful response, or else a `Problem`. Asks for a key when the service wants one. */
export async function send(url, { headers, patience, signal, transport = fetch, ...options }) {
  for (;;) {
    if (isLocked()) throw new Problem({ code: "locked", detail: "this service needs a key." });
    const key = authorization();
    const limits = AbortSignal.any([signal, patience && AbortSignal.timeout(patience)].filter(Boolean));
    const response = await arriving(transport(url, { ...options, headers: { ...headers, ...key }, signal: limits }));
    noteClock(response);
    if (response.ok) return response;
    const problem = await problemOf(response);
    if (problem.code !== "unauthorized") throw problem;
    await anotherKey(key);
  }
}

/** Waits for a response or its body, and turns a broken connection into a `Problem`. */
export async function arriving(promise) {
  try {
    return await promise;
  } catch (error) {
    throw error.name === "AbortError" ? error : unreachable();
  }
}

function noteClock(response) {
  // The header is cut to the second and may be a second old. A clock that agrees with it so far is left alone.
  const ahead = Date.parse(response.headers.get("Date")) + 1000 - Date.now();
  if (Math.abs(ahead - clockAhead) > 2000) clockAhead = ahead;
}

export async function request(url, options) {
  const response = await send(url, options);
  return parse(await arriving(response.text()));
}

export const get = (path, query, signal) => request(withQuery(path, query), { signal });

export function sendJson(method, path, body, { headers, ...options } = {}) {
  return request(path, {
    method,
    body: stringify(body),
    headers: { "Content-Type": "application/json", ...headers },
    ...options,
  });
}
