// The name under which this browser's decisions are recorded.

import { catalog } from "./catalog.js";

const STORED = "lca-name";

/** What the person gave, or else the name of their key. */
export const personName = () => localStorage.getItem(STORED) ?? catalog.keyName ?? undefined;

export function setPersonName(name) {
  localStorage.setItem(STORED, name);
  dispatchEvent(new Event("namechange"));
}

export const forgetPersonName = () => localStorage.removeItem(STORED);
