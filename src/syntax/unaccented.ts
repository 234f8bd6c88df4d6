// Takes the accents out of a pattern.
import { baseLetters, isAccent } from '../chars/accents.js';
import { charOf, type Grammar, quotedBy, readClass, tokensOf } from './tokens.js';

function withoutAccents(text: string): string {
  return text.replace(/[\xc0-\u04ff\u1e00-\u1fff\u212b]/g, (char) => {
    const codePoint = char.charCodeAt(0);
    return isAccent(codePoint) ? '' : String.fromCharCode(baseLetters().get(codePoint) ?? codePoint);
  });
}

/** An escape that no neighbour can run into. */
const spelled = (codePoint: number): string => `\\u${codePoint.toString(16).padStart(4, '0')}`;

/** The pattern that reads text without accents as `source` reads it with them. */
export function unaccentedPattern(source: string, grammar: Grammar): string {
  if (!/[^\0-\x7f]|\\[xu0-7]/.test(source)) return source;
  if (/^[^\\^$.*+?()[\]{}|]*$/.test(source)) return withoutAccents(source);
  let afterLetter = false;
  const tokens = tokensOf(source, grammar).map((token) => {
    const codePoint = charOf(token) ?? 0;
    // A mark that is typed on a letter is part of it, so that a repeat after both is the letter's.
    if (isAccent(codePoint)) return afterLetter && token.length === 1 ? '' : '(?:)';
    afterLetter = /^[\p{L}\p{M}]$/u.test(token);
    // A quoted \É must not become the quote's end.
    if (token.startsWith('\\Q') && token.length > 2)
      return `\\Q${withoutAccents(quotedBy(token)).replaceAll('\\E', '\\\\E\\QE')}\\E`;
    if (token[0] === '[') return withBases(token, grammar);
    const base = baseLetters().get(codePoint);
    return base === undefined ? token : spelled(base);
  });
  return tokens.join('');
}

/** A class that also holds the base letters of its members. */
function withBases(token: string, grammar: Grammar): string {
  const { negated, members } = readClass(token, grammar);
  const bases = new Set<number>();
  for (const [from, to = from] of members) {
    // An escape that has no number here is a named class, or ASCII.
    const [first, last] = [charOf(from) ?? 0, charOf(to) ?? 0];
    if (last >= 0xc0)
      for (const [letter, base] of baseLetters()) if (letter >= first && letter <= last) bases.add(base);
  }
  if (bases.size === 0) return token;
  // After a whole range, the members read as they do at the start, but for a `]`.
  const ranges = [...bases].map((base) => `${spelled(base)}-${spelled(base)}`).join('');
  const start = negated ? 2 : 1;
  return token.slice(0, start) + ranges + token.slice(start).replace(/^\]/, '\\]');
}
