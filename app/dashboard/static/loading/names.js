// The name that is suggested for the graph of a file.

const LONGEST = 64;
const PACKING = /\.(gz|bz2|xz|zst|zstd|lz4|zip|tgz|tar)$/i;
const FORMAT =
  /\.(csv|tsv|tab|txt|dat|edges|edgelist|el|adj|adjlist|sif|lgl|ncol|mtx|metis|graph|dimacs|gr|col|clq|net|paj|graphml|gexf|gml|xml|json|jsonl|ndjson|parquet|pq|arrows?|feather|xls[xmb]?|ods)$/i;
// Unicode does not take these apart into a letter and an accent.
const SPELLINGS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" };

function inPlainLetters(text) {
  const respell = (letter) => {
    const plain = SPELLINGS[letter.toLowerCase()] ?? letter;
    return letter === letter.toLowerCase() ? plain : plain.toUpperCase();
  };
  return text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\0-\x7f]/gu, respell);
}

function fingerprint(text) {
  const sum = [...text].reduce((hash, letter) => (hash * 31 + letter.codePointAt(0)) % 36 ** 4, 0);
  return sum.toString(36).padStart(4, "0");
}

export function nameFor(filename) {
  const stem = inPlainLetters(filename.replace(PACKING, "").replace(PACKING, "").replace(FORMAT, ""));
  const name = stem.replace(/[^\w.-]+/g, "-").replace(/^[_.-]+|-+$/g, "");
  // Where letters are lost, two files must still get two names.
  if (name.length <= LONGEST && !/(?![a-z])\p{L}/iu.test(stem)) return name || "graph";
  return `${name.slice(0, LONGEST - 5) || "graph"}-${fingerprint(stem)}`;
}
