// What a cursor says. It starts with the identity of a graph's history, and then has a version of it.

/** Differs between a graph and another that was loaded under its name after it was deleted. */
export const historyOf = (cursor) => cursor.split(".")[0];

/** Of a cursor, or of a version as it is. */
export const versionOf = (point) => (typeof point === "string" ? Number(point.split(".")[1]) : point);
