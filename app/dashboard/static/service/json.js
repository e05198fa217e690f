// JSON that keeps every digit of a 64-bit seed or count, which a JavaScript number would round.

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /(?<![\d.])\d{16}/;

/** An integer too large for a number comes back as its digits. */
export function parse(text) {
  if (!LONG_INTEGER.test(text)) return JSON.parse(text);
  const tooLarge = (token) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return JSON.parse(text.replace(TOKEN, (token) => (tooLarge(token) ? `"${token}"` : token)));
}

/** A BigInt is written as a number. */
export function stringify(value) {
  if (typeof value === "bigint") return String(value);
  if (Array.isArray(value)) return `[${value.map(stringify)}]`;
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${stringify(field)}`)}}`;
}

// "0,125" is left out: there the comma is a decimal mark, and to drop it would give a thousand times too much.
const GROUPED = /^-?[1-9]\d{0,2}([,_\s]\d{3})+(\.\d+)?$/;

/** Typed text, such as `1,000`, as a number. Anything else stays text, for the service to refuse in its own words. */
export function numeric(typed) {
  const text = typed?.trim();
  if (!text) return undefined;
  const digits = GROUPED.test(text) ? text.replace(/[,_\s]/g, "") : text;
  if (/^-?\d+$/.test(digits)) return BigInt(digits);
  return Number.isFinite(Number(digits)) ? Number(digits) : text;
}
