// What an algorithm can do, as its parameters and the fields of its answers show.

const takes = (parameter) => (algorithm) => parameter in algorithm.parameters.properties;

export const honoursCapacities = takes("capacity");
export const honoursMinimums = takes("minimum");
export const isClustering = ({ element }) => element === "cluster";

/** A scored algorithm honours weights and marks. */
export const isScored = (algorithm) => takes("min_weight")(algorithm) || mergesGroups(algorithm);

export const mergesGroups = takes("threshold");
export const hasCloseCalls = (algorithm) => honoursCapacities(algorithm) || mergesGroups(algorithm);

/** The forests read weights too, and only their names show it. */
export const ignoresWeights = (algorithm) => !isScored(algorithm) && !algorithm.name.endsWith("forest");
