import RE2 from 're2';

// The naive loop: each pattern compiled alone and run on the whole text. It shares no code with src/.

const isContinuation = (byte) => (byte & 0xc0) === 0x80;

let latest = { text: '', offsets: [0] };

/** For each byte of a string's encoding, where its character starts in the string. */
function unitOffsets(text) {
  if (latest.text !== text) {
    const offsets = [...text.matchAll(/./gsu)].flatMap((char) =>
      Array(Buffer.byteLength(char[0])).fill(char.index),
    );
    latest = { text, offsets: [...offsets, text.length] };
  }
  return latest.offsets;
}

function anchored(source, anchor, [start, end]) {
  if (anchor === 'start') return `${start}(?:${source})`;
  return anchor === 'both' ? `${start}(?:${source})${end}` : source;
}

function onRe2(source, flags, anchor) {
  const bytewise = flags.replace('u', '');
  const alone = new RE2(source, `${bytewise}gdu`);
  const re =
    anchor === 'unanchored' ? alone : new RE2(anchored(source, anchor, ['\\A', '\\z']), `${bytewise}gdu`);
  const test = (_, bytes) => {
    re.lastIndex = 0;
    return re.test(bytes);
  };
  const findAll = (text, bytes) => {
    const offset = (at) => (typeof text === 'string' ? unitOffsets(text)[at] : at);
    const slice = (span) =>
      span && (typeof text === 'string' ? text.slice(...span.map(offset)) : bytes.toString('utf8', ...span));
    const matches = [];
    for (let at = 0; at <= bytes.length; ) {
      re.lastIndex = at;
      const found = re.exec(bytes);
      if (!found) break;
      const [span, ...captures] = found.indices;
      const groups = Object.fromEntries(
        Object.entries(found.indices.groups ?? {}).map(([k, v]) => [k, slice(v)]),
      );
      matches.push({
        start: offset(span[0]),
        end: offset(span[1]),
        text: slice(span),
        captures: captures.map(slice),
        groups,
      });
      at = span[1];
      if (span[0] === span[1]) for (at++; at < span[1] + 4 && isContinuation(bytes[at]); ) at++;
    }
    return matches;
  };
  return { test, findAll };
}

function onRegExp(source, flags, anchor) {
  new RegExp(source, flags);
  const re = new RegExp(anchored(source, anchor, ['(?<![^])^', '(?![^])$']), `${flags}g`);
  const findAll = (text, bytes) => {
    const string = bytes.toString();
    // The last cut of the bytes whose two halves decode to the same text, with `at` units before it.
    const offset = (at) => {
      if (typeof text === 'string') return at;
      for (let cut = Math.min(bytes.length, 3 * at); ; cut--) {
        const head = bytes.toString('utf8', 0, cut);
        if (head.length <= at && head + bytes.toString('utf8', cut) === string) return cut;
      }
    };
    const matches = [];
    re.lastIndex = 0;
    for (let found = re.exec(string); found; found = re.exec(string)) {
      const [start, end] = [offset(found.index), offset(re.lastIndex)];
      const slice = typeof text === 'string' ? text.slice(start, end) : bytes.toString('utf8', start, end);
      matches.push({ start, end, text: slice, captures: found.slice(1), groups: { ...found.groups } });
      if (found[0] === '') re.lastIndex += string.codePointAt(re.lastIndex) > 0xffff ? 2 : 1;
    }
    return matches;
  };
  return { test: (_, bytes) => bytes.toString().search(re) >= 0, findAll };
}

function attempt(make) {
  try {
    return make();
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** A pattern's `plain` field is the same pattern in a spelling that the re2 package leaves alone. */
export function naive(
  patterns,
  { flags: defaultFlags = '', anchor = 'unanchored', backtracking = false } = {},
) {
  const engines = patterns.map((given) => {
    const {
      pattern,
      plain = pattern,
      flags = defaultFlags,
    } = typeof given === 'string' ? { pattern: given } : given;
    const engine = attempt(() => onRe2(plain, flags, anchor));
    if (engine || !backtracking) return engine;
    return (
      attempt(() => onRegExp(pattern, flags, anchor)) ??
      attempt(() => onRegExp(pattern, flags.replace('u', ''), anchor))
    );
  });
  const match = (text) => {
    const bytes = Buffer.from(text);
    const found = [];
    for (let i = 0; i < engines.length; i++) if (engines[i]?.test(text, bytes)) found.push(i);
    return found;
  };
  /** For each pattern that matches, its successive matches. */
  const byPattern = (text) =>
    match(text).map((patternIndex) =>
      engines[patternIndex].findAll(text, Buffer.from(text)).map((found) => ({ patternIndex, ...found })),
    );
  return { refused: engines.flatMap((engine, i) => (engine ? [] : [i])), match, byPattern };
}

export const byStart = (a, b) => a.start - b.start || a.patternIndex - b.patternIndex;

/** The join as two nested loops, for documents that are `{ text }`. */
export function naiveJoin(documents, patterns, { how = 'inner', detail, ...options } = {}) {
  const oracle = naive(patterns, options);
  const rows = [];
  const add = (documentIndex, patternIndex, lists) => {
    const matches = detail === 'first' ? lists.map((list) => list[0]) : lists.flat().sort(byStart);
    rows.push({
      document: documents[documentIndex] ?? null,
      documentIndex,
      pattern: patterns[patternIndex] ?? null,
      patternIndex,
      ...(detail && (detail === 'count' ? { count: matches.length } : { matches })),
    });
  };
  documents.forEach(({ text }, d) => {
    const lists = text === null || text === undefined ? [] : oracle.byPattern(text);
    if (lists.length === 0 && ['left', 'full', 'anti'].includes(how)) add(d, null, []);
    else if (lists.length > 0 && how === 'semi') add(d, null, lists);
    else if (how !== 'anti') for (const list of lists) add(d, list[0].patternIndex, [list]);
  });
  if (how === 'right' || how === 'full') {
    const matched = new Set(rows.map((row) => row.patternIndex));
    for (const p of patterns.keys()) if (!matched.has(p)) add(null, p, []);
  }
  return rows;
}
