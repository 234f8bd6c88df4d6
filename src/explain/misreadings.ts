// Where RegExp reads a pattern otherwise than the dialect that it seems to be written in.
import type { Catalog } from '../patterns/catalog.js';
import { forRegExp } from '../patterns/for-engine.js';
import { Flag, toSpec } from '../patterns/spec.js';
import { bareLetterEscapes } from '../syntax/parse.js';
import { needsRespelling } from '../syntax/respell.js';
import { isRepeat, PAIR, tokensOf } from '../syntax/tokens.js';

/** In the shapes of a pattern's tokens: `[^]`, and a stray `]` before any other class. `[^]*]` and `([^])]` are beyond doubt. */
const OPEN_CLASS = /a(?:(?!\+\]|\))[^a[\]]*\]|[^a[\]]*\]\+)/;
const shapeOf = (token: string): string =>
  token === '[^]' ? 'a' : /^[[\])]/.test(token) ? token[0] : isRepeat(token) ? '+' : '_';

/** An emoji or the like, typed or as two escapes, of which the first ends no range of first halves. */
const ASTRAL = new RegExp(String.raw`[\u{10000}-\u{10ffff}]|(?<!\\u[dD][89abAB]\w\w-)${PAIR}`, 'u');
const HALVES_WAY = 'give it the flag u, and no escape that is invalid with it';
const isSplit = (token: string, i: number, tokens: readonly string[]): boolean =>
  ASTRAL.test(token) && (token[0] === '[' || isRepeat(tokens[i + 1] ?? ''));

/** `given` is the pattern as the user gave it. The u flag rules out most of these. */
export function misreadingsOf(catalog: Catalog, pattern: number, given: unknown): string[] {
  if (!catalog.has(pattern, Flag.OnRegExp)) return [];
  const spec = toSpec(given, catalog.data.reading);
  const brackets = OPEN_CLASS.test(tokensOf(spec.source, 'mixed').map(shapeOf).join(''))
    ? ['it runs on RegExp, where [^] is any character: in a class, write \\] for a bracket']
    : [];
  if (catalog.has(pattern, Flag.Unicode)) return brackets;
  const halves = tokensOf(spec.source, 'unicode').some(isSplit)
    ? [
        `it runs on RegExp without the flag u, where a class or a repeat takes half of an emoji: ${HALVES_WAY}`,
      ]
    : [];
  const read = needsRespelling(spec.source, false) && forRegExp(spec, false);
  const doubts =
    typeof read === 'object' && read.doubt
      ? [`it has JavaScript's meaning throughout, and not RE2's: ${read.doubt}`]
      : [];
  const letters = bareLetterEscapes(catalog.parsed(pattern)).map((escaped) => {
    const way = /p/i.test(escaped) && spec.flags & Flag.FromRegExp ? ' without the flag u' : '';
    return `it runs on RegExp, where ${escaped} is just the letter ${escaped[1]}${way}`;
  });
  return [...doubts, ...letters, ...brackets, ...halves];
}
