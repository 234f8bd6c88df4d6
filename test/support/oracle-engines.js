// One pattern on one whole text, by RE2 or RegExp alone. It shares no code with src/.
import RE2 from 're2';

const isContinuation = (byte) => (byte & 0xc0) === 0x80;

/** A well-formed character of several bytes, in Latin-1. */
export const MULTIBYTE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}/;
const CHAR_OR_BYTE = new RegExp(`${MULTIBYTE.source}|[^]`, 'g');

/** [offset, character] for each character, and for each byte that is part of none. */
export const charsOf = (bytes) =>
  [...bytes.toString('latin1').matchAll(CHAR_OR_BYTE)].map((found) => [
    found.index,
    Buffer.from(found[0], 'latin1').toString(),
  ]);

const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]/u;
const needsSpace = (char) => /[\p{L}\p{M}\p{Nd}_]/u.test(char) && !UNSPACED.test(char);

/** The offsets at which a whole word may start and end, among `chars` of a text of this `length`. */
function wordEdges(chars, length) {
  const gaps = [...chars, [length, '']].map(([at, after], i) => ({
    at,
    before: chars[i - 1]?.[1] ?? '',
    after,
  }));
  const allowing = (outside, inside) =>
    gaps.filter((gap) => !needsSpace(gap[outside]) || UNSPACED.test(gap[inside])).map(({ at }) => at);
  return { starts: allowing('before', 'after'), ends: allowing('after', 'before') };
}

/** A pattern for the rest of a text of this `length`, from one of `ends` on. */
function restFrom(ends, length, any) {
  const steps = ends.toReversed().map((end, i, all) => `${any}{${(all[i - 1] ?? length) - end}}`);
  return steps.reduceRight((rest, step) => `${step}(?:${rest})?`);
}

/** Past this length, a pattern for the whole rest of a text is too slow. */
const LONG = 400;

/** Those characters of a text for which `test` holds, as a choice. */
const oneOf = (text, test) => `(?:${[...new Set(text)].filter(test).join('|') || '[^\\s\\S]'})`;

/**
 * RE2 has no lookahead, but a match can be made to leave one of some numbers of bytes after it. In a long text that
 * is well formed and has only scripts with spaces, it is enough that it leaves a character that is no word's.
 */
function ending({ bytes, string, edges }) {
  if (bytes.length <= LONG || UNSPACED.test(string) || !bytes.equals(Buffer.from(string)))
    return `${restFrom(edges.ends, bytes.length, '\\C')}\\z`;
  return `(?:\\z|(?-i:[^_${[...new Set(string)].filter(needsSpace).join('')}]))`;
}

function anchored(source, anchor, [start, end]) {
  if (anchor === 'start') return `${start}(?:${source})`;
  return anchor === 'both' ? `${start}(?:${source})${end}` : source;
}

const found = ({ indices }) => ({ spans: [...indices], named: indices.groups });

/** An engine's `search(view, from)` gives the leftmost match, and `after(view, end)` the place after an empty one. */
export function onRe2(source, flags, { anchor, wholeWords }) {
  const bytewise = flags.replace('u', '');
  new RE2(source, `${bytewise}u`);
  const framed = anchored(source, anchor, ['\\A', '\\z']);
  const re = new RE2(framed, `${bytewise}gdu`);
  const exec = (engine, bytes, from) => Object.assign(engine, { lastIndex: from }).exec(bytes);
  const anywhere = ({ bytes }, from) => {
    const match = exec(re, bytes, from);
    return match && found(match);
  };
  const forced = new WeakMap();
  const asWord = (view, from) => {
    const { bytes } = view;
    view.edges ??= wordEdges(charsOf(bytes), bytes.length);
    const { starts, ends } = view.edges;
    for (let match = anywhere(view, from); match; ) {
      const [start, end] = match.spans[0];
      if (starts.includes(start) && !isContinuation(bytes[start])) {
        if (ends.includes(end)) return match;
        if (!forced.has(view)) forced.set(view, new RE2(`(${framed})${ending(view)}`, `${bytewise}ydu`));
        const other = exec(forced.get(view), bytes, start);
        if (other) return { spans: other.indices.slice(1), named: other.indices.groups };
      }
      match = start < bytes.length && anywhere(view, start + 1);
    }
  };
  const after = ({ bytes }, end) => {
    let at = end + 1;
    while (at < end + 4 && isContinuation(bytes[at])) at++;
    return at;
  };
  const test = wholeWords
    ? (view) => Boolean(asWord(view, 0))
    : ({ bytes }) => Object.assign(re, { lastIndex: 0 }).test(bytes);
  return { inUnits: false, test, search: wholeWords ? asWord : anywhere, after };
}

/** Of the spellings that a text keeps on RegExp, those that the generators write, each in RegExp's own. */
const RESPELLED = {
  '\\A': '(?<![^])^',
  '\\z': '(?![^])$',
  '\\h': '[\\t\\p{Zs}]',
  '\\pL': '\\p{L}',
  '\\p{Greek}': '\\p{sc=Greek}',
  '[[:alpha:]]': '[a-zA-Z]',
  '[^[:space:]]': '[^\\t-\\r ]',
  '(?P<': '(?<',
};

/** What the u flag would refuse, or fold in another order. */
const UNDER_U = { '[\\d-a]': '[\\da-]', '[a-\\d]': '[\\da-]', '\\P{Ll}': '[^\\p{Ll}]' };

const TOKEN =
  /\(\?P<|(?:\(\?|\\k)<\w+>|(?<=\(\?P<)\w+>|\[(?:\[:\w+:\]|\\.|[^\]])*\]|\\[pP](?:L|\{\w+\})|\\ud[89ab]..\\ud[c-f]..|\\u....|\\.|./gsu;

let cased;
const foldings = new Map();

/** A pattern that takes without the flag i what `atom` takes with it, by trying every letter that has a case. */
function folded(atom) {
  cased ??= Array.from({ length: 0x1f000 }, (_, code) => String.fromCodePoint(code)).filter((char) =>
    /[\p{Cased}\p{CWCF}]/u.test(char),
  );
  if (!foldings.has(atom)) {
    const [exact, loose] = ['u', 'iu'].map((flags) => new RegExp(atom, flags));
    const only = (yes, no) => cased.filter((char) => yes.test(char) && !no.test(char)).join('');
    foldings.set(atom, `(?:(?![${only(exact, loose)}])${atom}|[${only(loose, exact)}])`);
  }
  return foldings.get(atom);
}

/** [source, flags] for a text with such spellings, or undefined if it has none. */
export function respelled(source, flags, validWithU) {
  const tokens = source.match(TOKEN) ?? [];
  const isOwn = (token) => token in RESPELLED || (!validWithU && /\\p\{/i.test(token));
  if (!tokens.some(isOwn)) return undefined;
  // RegExp's flag i would make word characters of the long s and the Kelvin sign, for \b.
  const folds = flags.includes('i') && !tokens.some((token) => /^\\[1k]/.test(token));
  const parts = tokens.map((token) => {
    const part = RESPELLED[token] ?? UNDER_U[token] ?? token;
    return folds && /^(?:\[|\\[^bB]|\p{L}$)/u.test(part) ? folded(part) : part;
  });
  return [parts.join(''), `${flags.replace(folds ? /[iu]/g : 'u', '')}u`];
}

export function onRegExp(source, flags, { anchor, wholeWords }) {
  new RegExp(source, flags);
  const framed = anchored(source, anchor, ['(?<![^])^', '(?![^])$']);
  const re = new RegExp(framed, `${flags}gd`);
  const forWords = (string) => {
    const chars = [...string.matchAll(/./gsu)].map((char) => [char.index, char[0]]);
    const { starts, ends } = wordEdges(chars, string.length);
    const left = (offsets) =>
      flags.includes('u') ? offsets.map((at) => [...string.slice(0, at)].length) : offsets;
    const [spaced, unspaced] = [needsSpace, (char) => UNSPACED.test(char)].map((test) => oneOf(string, test));
    const rest =
      string.length > LONG
        ? `(?:(?!${spaced})|(?<=${unspaced}))${flags.includes('u') ? '(?:[^]|(?<=[^])$)' : '(?![\\udc00-\\udfff])'}`
        : `${restFrom(left(ends), left([string.length])[0], '[^]')}(?![^])(?<=[^]|^)$`;
    const ending = new RegExp(`(?:${framed})(?=${rest})`, `${flags}yd`);
    return { starts, ending };
  };
  const known = new WeakMap();
  const search = (view, from) => {
    const { string } = view;
    if (!wholeWords) {
      const match = Object.assign(re, { lastIndex: from }).exec(string);
      return match && found(match);
    }
    if (!known.has(view)) known.set(view, forWords(string));
    const { starts, ending } = known.get(view);
    for (const start of starts.filter((at) => at >= from)) {
      const match = Object.assign(ending, { lastIndex: start }).exec(string);
      if (match) return found(match);
    }
  };
  const after = ({ string }, end) => end + (string.codePointAt(end) > 0xffff ? 2 : 1);
  return { inUnits: true, test: (view) => Boolean(search(view, 0)), search, after };
}
