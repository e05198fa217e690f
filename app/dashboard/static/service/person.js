// The name under which this browser's decisions are recorded.

import { catalog } from "./catalog.js";

const STORED = "lca-name";

/** What the person gave, or else the name of their key. */
export const personName = () => localStorage.getItem(STORED) ?? catalog.keyName ?? undefined;

export const setPersonName = (name) => localStorage.setItem(STORED, name);
export const forgetPersonName = () => localStorage.removeItem(STORED);
