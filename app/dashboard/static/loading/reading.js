// The options that a file is read with: those on the form, and those that it takes over from the graph's last load.

import { upload } from "../service/files.js";
import { graphPath } from "../service/requests.js";

const START_BYTES = 2 ** 18;
// A file that cannot be read from its start, such as Parquet, is sent whole for a preview if it is no larger.
const MOST_BYTES = 2 ** 25;
const LINES_SHOWN = 6;
// These say how one kind of file is written, and nothing of another kind.
const OF_THE_FORMAT = ["format", "delimiter", "header", "encoding"];
const INAPPLICABLE = /\bthe option (\w+) (?:does not apply|is for)/i;
const LOOKS_LIKE_A_SCORE = /\blooks like a score\. To read it\b/;

export const isRefusal = (error) => ["invalid-file", "invalid-request"].includes(error.code);

const without = (options, ...names) => Object.fromEntries(Object.entries(options).filter(([n]) => !names.includes(n)));
export const nullIfRefused = (error) => (isRefusal(error) ? null : Promise.reject(error));
const hasSides = ({ edges }) => edges.length > 0 && edges.every(([u]) => /^(left|right):/.test(u));

/** One file, and its previews. Each is asked for once. */
export class Reading {
  #previews = new Map();

  constructor(file) {
    this.file = file;
  }

  /** Null for a file that is not text. */
  async firstLines() {
    const start = await this.file
      .slice(0, 2048)
      .text()
      .catch(() => "\0");
    return /[\0-\x08]/.test(start) ? null : start.split(/\r?\n/, LINES_SHOWN).join("\n");
  }

  /** The service's preview, which `isWhole` if it is of all the file. Null if the file is too large to have one. */
  async preview(options, signal) {
    const key = JSON.stringify(options);
    if (!this.#previews.has(key)) this.#previews.set(key, await this.#send(options, signal));
    return this.#previews.get(key);
  }

  /**
   * `given` are the form's options, and `last` is the load report of a graph that is to be synced or replaced. Gives
   * the options that stand for the form, its `own`, and `all`, with those that are taken over as a sync does it.
   */
  async options(given, last, signal) {
    const own = await this.#withWhatTheEndsImply(given, signal);
    const implied = await (last ? this.#inherited(own, last, signal) : this.#scores(own, signal));
    return { own, all: { ...implied, ...own } };
  }

  async #send(options, signal) {
    const { file } = this;
    const send = (part) => upload("PUT", graphPath("preview"), part, { ...options, preview: true }, { signal });
    if (file.size <= START_BYTES) return { ...(await send(file)), isWhole: true };
    try {
      return await send(new File([file.slice(0, START_BYTES)], file.name));
    } catch (error) {
      if (!isRefusal(error) || (await this.firstLines())) throw error;
      return file.size <= MOST_BYTES ? { ...(await send(file)), isWhole: true } : null;
    }
  }

  /** The service finds a linkage tool's datasets, sides and scores only along with the ends. */
  async #withWhatTheEndsImply(given, signal) {
    if (!given.source && !given.target) return given;
    const rest = without(given, "source", "target");
    const found = await this.preview(rest, signal).catch(nullIfRefused);
    if (!found) return given;
    const ends = [given.source ?? found.source, given.target ?? found.target];
    const isSame = ends[0] === found.source && ends[1] === found.target;
    if (isSame && (found.load.has_datasets || found.load.bipartite) && !given.source_dataset && !given.bipartite)
      return rest;
    return found.weight === null || ends.includes(found.weight) ? given : { weight: found.weight, ...given };
  }

  /** The service only points out a column that looks like a score. Here it is used, since the preview shows that. */
  async #scores(own, signal) {
    const { load } = (await this.preview(own, signal).catch(nullIfRefused)) ?? {};
    return load?.notes.some((note) => LOOKS_LIKE_A_SCORE.test(note)) ? { weight: load.unused_numbers } : {};
  }

  async #inherited(own, last, signal) {
    const plain = await this.preview(own, signal).catch(nullIfRefused);
    if (plain?.load.format === "export") return {};
    let taken = { ...last.options, ...(last.bipartite && { bipartite: true }) };
    if (plain && plain.load.format !== last.format) taken = without(taken, ...OF_THE_FORMAT);
    if (plain && hasSides(plain) && !plain.load.bipartite) taken = without(taken, "bipartite");
    if (plain?.columns.includes(last.weight) && plain.weight !== last.weight) taken.weight ??= last.weight;
    for (;;) {
      try {
        await this.preview({ ...taken, ...own }, signal);
        return taken;
      } catch (error) {
        if (!isRefusal(error)) throw error;
        const name = error.message.match(INAPPLICABLE)?.[1];
        if (!Object.hasOwn(taken, name)) return taken;
        taken = without(taken, name);
      }
    }
  }
}

/**
 * What a graph that was loaded as `last` would lose if a file replaced it, in words. `found` is the file's preview with
 * `options`. If it has none, this is all that the options do not make sure of.
 */
export function lossesOf(last, found, options) {
  if (!last) return [];
  const isSided = ({ bipartite, has_datasets }) => bipartite || has_datasets;
  const hasPrefixes = (ends) => ends.slice(0, 2).every((v) => String(v).includes(":"));
  const keepsWeights = found ? found.load.weighted : (options.weight ?? "none") !== "none";
  const keepsSides = found
    ? isSided(found.load) || found.edges.every(hasPrefixes)
    : String(options.bipartite) === "true" || "source_dataset" in options;
  return [last.weighted && !keepsWeights && "weights", isSided(last) && !keepsSides && "sides"].filter(Boolean);
}
