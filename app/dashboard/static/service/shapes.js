// What an algorithm can do, as its parameters and the fields of its answers show.

const takes = (parameter) => (algorithm) => parameter in algorithm.parameters.properties;

export const honoursCapacities = takes("capacity");
export const honoursMinimums = takes("minimum");
export const isClustering = ({ element }) => element === "cluster";

/** A scored algorithm honours weights and marks. */
export const isScored = (algorithm) => takes("min_weight")(algorithm) || mergesGroups(algorithm);

export const mergesGroups = takes("threshold");
export const hasCloseCalls = (algorithm) => honoursCapacities(algorithm) || mergesGroups(algorithm);

/** A forest reads weights, and has no parameter that shows it. Every guarantee says what its algorithm ignores. */
export const ignoresWeights = ({ guarantee }) => guarantee.includes("Ignores weights");
