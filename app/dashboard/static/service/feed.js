// A view's feed. It is read with `fetch`, because `EventSource` cannot send a key.

import { versionOf } from "./cursors.js";
import { parse } from "./json.js";
import { pause, visible } from "./polling.js";
import { Problem, arriving, send, withQuery } from "./requests.js";

async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk; !(chunk = await arriving(reader.read())).done;) {
    const blocks = (rest + chunk.value).split("\n\n");
    rest = blocks.pop();
    for (const block of blocks) {
      yield Object.fromEntries(block.split("\n").map((line) => line.split(/: (.*)/s, 2)));
    }
  }
}

/**
 * Tells `onChange` each change after `since`, once, across lost connections, with the version that the feed had reached
 * before it. `onState` hears null when the stream opens, and the error when it breaks. Throws an error that trying
 * again cannot cure.
 */
export async function follow(V, since, { onChange, onState, signal }) {
  while (!signal.aborted) {
    // A browser keeps only a few connections to one host, so a tab that is out of sight gives up its own.
    const turn = new AbortController();
    document.addEventListener("visibilitychange", () => turn.abort(), { signal: turn.signal });
    try {
      const options = { headers: { Accept: "text/event-stream" }, signal: AbortSignal.any([signal, turn.signal]) };
      const response = await send(withQuery(`${V}/changes`, { since }), options);
      onState(null);
      for await (const { id, event, data } of events(response)) {
        if (event === "error") throw new Problem(parse(data));
        if (data) onChange(parse(data), versionOf(since));
        since = id ?? since;
      }
    } catch (error) {
      if (error.passing) onState(error);
      else if (error.name !== "AbortError") throw error;
    } finally {
      turn.abort();
    }
    await pause(1000);
    await visible();
  }
}
