// Whom a view puts a vertex with: its partners, or the members of its cluster.

import { card, heading, region, soft } from "../parts/blocks.js";
import { outlet } from "../parts/outlet.js";
import { counted, label } from "../parts/words.js";
import { get } from "../service/requests.js";
import { bareLink, pairTable, vertexLink } from "./pairs.js";

export const partnersOf = ({ partners, partner = null }) => partners ?? (partner === null ? [] : [partner]);

function others(subject, name, { v, version }, vertices, signal) {
  const pairs = vertices.map((other) => ({ ends: [v, other], cells: [vertexLink(other)] }));
  return pairTable(subject, { name: `${name}s`, headings: [name], pairs, version }, signal);
}

/** `answer` is the view's, about a vertex. */
export function partnersCard(subject, answer, signal) {
  return card("Partners", others(subject, "Partner", answer, partnersOf(answer), signal));
}

/** A cluster may be too large to list, so it has a place of its own to say so. */
export function clusterCard(subject, answer, signal) {
  const { v, version } = answer;
  const place = outlet(signal);
  async function list(stop) {
    const { cluster, members } = await get(`${subject.V}/cluster`, { v, version }, stop);
    const rest = members.filter((member) => String(member) !== String(v));
    return region(
      "Cluster",
      heading(["The cluster ", label(cluster)], soft(counted(members.length, "member"))),
      rest.length
        ? soft(bareLink(v), " and those below. A weight or a mark is that of the pair with it.")
        : soft("It is alone."),
      rest.length > 0 && others(subject, "Member", answer, rest, stop),
    );
  }
  place.keepShowing(list, { quietly: true });
  return place.element;
}
