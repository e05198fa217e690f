// The service's errors and notes, in the words of the screen: its controls, and not a request's options or settings.

import { sentence } from "./words.js";

/** The name of the control for each option of a request that sends a file. */
export const CONTROLS = {
  source: "Source column",
  target: "Target column",
  weight: "Weight column",
  header: "Header",
  bipartite: "Bipartite",
  format: "Format",
  delimiter: "Delimiter",
  encoding: "Encoding",
  repeats: "Repeated edges",
  labels: "Labels",
  sheet: "Sheet",
  zeros: "Zeros are edges",
  weight_words: "Weights of words",
  source_dataset: "Source dataset column",
  target_dataset: "Target dataset column",
  id: "Column of ids",
  side: "Side",
  truth: "Each row is",
  replace: "Replace the graph of this name",
  keep_vertices: "Keep the vertices that the file does not name",
  allow_empty: "Accept a file with no edges",
};
// What an item of each list of an edit is called.
const EDIT_FIELDS = {
  add: "an edge or its weight",
  remove: "an edge to remove",
  pin: "a pin",
  forbid: "a forbid",
  unmark: "a pair to unmark",
  capacities: "a capacity",
  remove_vertices: "a vertex to remove",
};
const TICKED = ["replace", "keep_vertices", "allow_empty"];

const QUOTED = String.raw`'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"`;
const OPTION = String.raw`(?:([Pp])ass )?\b(${Object.keys(CONTROLS).join("|")})=(${QUOTED}|\{(?:${QUOTED}|[^"'}])*\}|[^\s,;]*[^\s,;.])`;
const QUOTED_OR_OPTION = new RegExp(String.raw`(?<!\w)(?:${QUOTED})|${OPTION}`, "g");
const AROUND_QUOTED = new RegExp(String.raw`(?<!\w)(${QUOTED})`);

const REWORDINGS = [
  [/ \(LCA_\w+\)/g, ""],
  [/^`?(\w+)(?:\[\d+\])+`?:? /, (all, name) => (Object.hasOwn(EDIT_FIELDS, name) ? `in ${EDIT_FIELDS[name]}, ` : all)],
  [/Use one of LCA_WRITE_KEYS\./, "Choose “Change key”, and give a write key."],
  [/past LCA_KEEP_VERSIONS and LCA_KEEP_TIME/, "with age"],
  [/[^.]*\bLCA_\w+[^.]*\./g, " Whoever runs the service can change its settings."],
  [/, or give the edit the option bipartite[^.]*/, ""],
  [/([Tt])he options source and target/g, `$1he controls “${CONTROLS.source}” and “${CONTROLS.target}”`],
  [
    /([Tt])he option (\w+)/g,
    (all, t, name) => (Object.hasOwn(CONTROLS, name) ? `${t}he control “${CONTROLS[name]}”` : all),
  ],
  [/ ?Send it with `curl[^`]*`\./, ""],
  [/`bipartite`/g, `“${CONTROLS.bipartite}: yes”`],
];

function control(matched, pass, option, value) {
  if (!option) return matched;
  const ticked = TICKED.includes(option);
  const verb = { p: ticked ? "tick " : "choose ", P: ticked ? "Tick " : "Choose " }[pass] ?? "";
  const shown = value === "true" ? "yes" : value === "false" ? "no" : value;
  return `${verb}“${CONTROLS[option]}${ticked ? "" : `: ${shown}`}”`;
}

/** What is in quotes is the user's own text, and stays as it is. */
export function message(text) {
  const reword = (part) => REWORDINGS.reduce((words, [from, to]) => words.replace(from, to), part);
  const parts = text.replace(QUOTED_OR_OPTION, control).split(AROUND_QUOTED);
  return sentence(parts.map((part, at) => (at % 2 ? part : reword(part))).join(""));
}
