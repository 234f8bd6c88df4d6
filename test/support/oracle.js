// The naive loop: each pattern compiled alone and run on the whole text. It shares no code with src/.
import { charsOf, onRe2, onRegExp, respelled } from './oracle-engines.js';

const bare = (char) => {
  const rest = char.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
  return rest !== char.normalize('NFD') && /^\p{L}?$/u.test(rest) ? rest : char;
};

/** Only as far as the generators go: letters, their escapes, and ranges of escapes. */
function barePattern(source) {
  const escaped = String.raw`\\(?:x\{[\da-f]+\}|u[\da-f]{4}|x[\da-f]{2})`;
  const numberOf = (text) => Number.parseInt(text.replace(/[\\xu{}]/g, ''), 16);
  const token = new RegExp(String.raw`\[(${escaped})-(${escaped})\]|${escaped}|[^\0-\x7f]`, 'gu');
  return source.replace(token, (text, first, last) => {
    if (!first) {
      const char = text[0] === '\\' ? String.fromCodePoint(numberOf(text)) : text;
      return bare(char) === char ? text : bare(char);
    }
    const members = Array.from({ length: 0x2200 }, (_, c) => c).filter(
      (c) => c >= numberOf(first) && c <= numberOf(last),
    );
    const bases = members
      .map((c) => String.fromCharCode(c))
      .flatMap((char) => (bare(char) === char ? [] : bare(char)));
    return `[${first}-${last}${[...new Set(bases)].join('')}]`;
  });
}

/** A text as the engines read it, and the ways from their offsets to the user's. */
class View {
  constructor(text, ignoreAccents) {
    this.text = text;
    this.given = Buffer.from(text);
    this.bytes = this.given;
    if (!ignoreAccents) return;
    const chars = charsOf(this.given);
    const parts = chars.map(([at, char], i) =>
      bare(char) === char ? this.given.subarray(at, chars[i + 1]?.[0]) : Buffer.from(bare(char)),
    );
    this.bytes = Buffer.concat(parts);
    this.origins = [
      ...parts.flatMap((part, i) => [...part.keys()].map((k) => chars[i][0] + k)),
      this.given.length,
    ];
  }

  get string() {
    this.decoded ??= this.bytes.toString();
    return this.decoded;
  }

  /** The last cut of the bytes whose two halves decode to the same text, with `unit` units before it. */
  byteOf(unit) {
    this.cuts ??= [];
    this.cuts[unit] ??= this.cutAt(unit);
    return this.cuts[unit];
  }

  /** A match that is picked takes all of the character in which it ends. */
  endOf(unit) {
    return this.byteOf(this.string.slice(0, unit).isWellFormed() ? unit : unit + 1);
  }

  cutAt(unit) {
    const { bytes, string } = this;
    const head = string.slice(0, unit);
    if (head.isWellFormed() && !head.includes('\ufffd')) return Buffer.byteLength(head);
    for (let cut = Math.min(bytes.length, 3 * unit); ; cut--) {
      const before = bytes.toString('utf8', 0, cut);
      if (before.length <= unit && before + bytes.toString('utf8', cut) === string) return cut;
    }
  }

  /** An offset inside a character of a string goes to that character's start. */
  offsetOf(byte) {
    const at = this.origins?.[byte] ?? byte;
    if (typeof this.text !== 'string') return at;
    this.units ??= [...this.text.matchAll(/./gsu)].flatMap((char) =>
      Array(Buffer.byteLength(char[0])).fill(char.index),
    );
    return this.units[at] ?? this.text.length;
  }

  slice(span) {
    return (
      span &&
      (typeof this.text === 'string' ? this.text.slice(...span) : this.given.toString('utf8', ...span))
    );
  }
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v)]));

/** RegExp's own offsets and texts stand, unless the match is `inBytes`. */
function toMatch(view, engine, patternIndex, { spans, named }, inBytes) {
  const own = engine.inUnits && !inBytes && !view.origins;
  const byteOf = (at) => (inBytes && at === spans[0][1] ? view.endOf(at) : view.byteOf(at));
  const offset = (at) =>
    own && typeof view.text === 'string' ? at : view.offsetOf(engine.inUnits ? byteOf(at) : at);
  const place = (span) => span?.map(offset);
  const capture = (span) => (own ? span && view.string.slice(...span) : view.slice(place(span)));
  const [start, end] = place(spans[0]);
  const groups = mapValues(named ?? {}, capture);
  const match = {
    patternIndex,
    start,
    end,
    text: view.slice([start, end]),
    captures: spans.slice(1).map(capture),
    groups,
  };
  if (engine.indices)
    match.indices = Object.assign(spans.map(place), { groups: named && mapValues(named, place) });
  return match;
}

function* successive(engine, view, from) {
  const length = engine.inUnits ? view.string.length : view.bytes.length;
  for (let at = from; at <= length; ) {
    const found = engine.search(view, at);
    if (!found) return;
    yield found;
    const [start, end] = found.spans[0];
    at = start === end ? engine.after(view, end) : end;
  }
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
function engineFor(given, { flags: defaultFlags = '', anchor = 'unanchored', ...options }) {
  const {
    pattern,
    plain = pattern,
    flags = defaultFlags,
    literal = options.literal,
  } = typeof given === 'string' ? { pattern: given } : given;
  const quote = (text) => Array.from(text, (char) => `\\x{${char.codePointAt(0).toString(16)}}`).join('');
  const read = options.ignoreAccents ? barePattern : (source) => source;
  const frame = { anchor, wholeWords: options.wholeWords || flags.includes('w') };
  const own = flags.replace(/[wd]/g, '');
  const backtracking = (source) => {
    const asGiven = attempt(() => onRegExp(source, own, frame));
    const other = respelled(source, own, asGiven && own.includes('u'));
    return (
      (other && attempt(() => onRegExp(...other, frame))) ??
      asGiven ??
      attempt(() => onRegExp(source, own.replace('u', ''), frame))
    );
  };
  const engine =
    attempt(() => onRe2(read(literal ? quote(pattern) : plain), own, frame)) ??
    (options.backtracking ? backtracking(read(pattern)) : undefined);
  return engine && { ...engine, indices: flags.includes('d') };
}

export function naive(patterns, options = {}) {
  const engines = patterns.map((given) => engineFor(given, options));
  const matching = (view) => engines.flatMap((engine, i) => (engine?.test(view) ? [i] : []));
  const match = (text) => matching(new View(text, options.ignoreAccents));

  /** For each pattern that matches, its successive matches. */
  const byPattern = (text) => {
    const view = new View(text, options.ignoreAccents);
    return matching(view).map((i) =>
      [...successive(engines[i], view, 0)].map((found) => toMatch(view, engines[i], i, found)),
    );
  };

  const extract = (text, prefer = 'longest') => {
    const view = new View(text, options.ignoreAccents);
    const firstFilled = (index, position) => {
      const engine = engines[index];
      let from = engine.inUnits ? 0 : position;
      while (engine.inUnits && view.byteOf(from) < position) from++;
      for (const found of successive(engine, view, from)) {
        const [first, last] = found.spans[0];
        const [start, end] = engine.inUnits ? [view.byteOf(first), view.endOf(last)] : [first, last];
        if (last > first) return [{ index, start, end, found }];
      }
      return [];
    };
    const kept = [];
    let next = matching(view).flatMap((index) => firstFilled(index, 0));
    while (next.length > 0) {
      const [best] = next.sort(
        (a, b) => a.start - b.start || (prefer === 'longest' && b.end - a.end) || a.index - b.index,
      );
      kept.push(toMatch(view, engines[best.index], best.index, best.found, true));
      next = next.flatMap((other) => (other.start < best.end ? firstFilled(other.index, best.end) : other));
    }
    return kept;
  };

  /** `change` gives the text for a match. */
  const replace = (text, change, prefer) => {
    const matches = extract(text, prefer);
    const source = typeof text === 'string' ? text : Buffer.from(text);
    const between = (i) => source.slice(matches[i - 1]?.end ?? 0, matches[i]?.start);
    const parts = [...matches.flatMap((found, i) => [between(i), change(found)]), between(matches.length)];
    return typeof text === 'string' ? parts.join('') : Buffer.concat(parts.map((part) => Buffer.from(part)));
  };

  return { refused: engines.flatMap((engine, i) => (engine ? [] : [i])), match, byPattern, extract, replace };
}

/** What JavaScript makes of `template` for a match, by running it on the match's own groups. */
export function expand(template, { text, captures, groups }) {
  const [key] = Object.keys(groups);
  const stand = [text, ...captures, ...Object.values(groups)].map((part) => part ?? '');
  const marks = stand.map((_, i) => String.fromCharCode(0xe000 + i));
  const named = template.replace(/\$\$|\$<([^>]*)>/g, (token, name) =>
    name === undefined || key === undefined
      ? token
      : (marks[1 + captures.length + Object.keys(groups).indexOf(name)] ?? '').repeat(name in groups),
  );
  const numbered = new RegExp(
    `${marks[0]}(?=${marks
      .slice(1, 1 + captures.length)
      .map((mark) => `(${mark})`)
      .join('')})`,
  );
  const filled = marks
    .join('')
    .replace(numbered, named)
    .slice(0, marks.length > 1 ? 1 - marks.length : undefined);
  return filled.replace(/[\ue000-\uefff]/g, (mark) => stand[mark.charCodeAt(0) - 0xe000]);
}

export const byStart = (a, b) => a.start - b.start || a.patternIndex - b.patternIndex;

function picked(oracle, text, pick) {
  if (pick !== 'longest') return oracle.byPattern(text).slice(0, pick === 'first' ? 1 : undefined);
  const matches = oracle.extract(text);
  const indices = [...new Set(matches.map(({ patternIndex }) => patternIndex))].sort((a, b) => a - b);
  return indices.map((index) => matches.filter(({ patternIndex }) => patternIndex === index));
}

/** The join as two nested loops, for documents that are `{ text }`. */
export function naiveJoin(documents, patterns, { how = 'inner', detail, pick, ...options } = {}) {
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
    const lists = text === null || text === undefined ? [] : picked(oracle, text, pick);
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
