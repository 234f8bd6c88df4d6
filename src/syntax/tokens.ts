// What can be read off a valid pattern's tokens, also where the parser gives up: its groups' names, and its accents.
import { baseLetters, isAccent } from '../chars/accents.js';
import type { Dialect } from './parse.js';

const PAIR = String.raw`\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}`;
const HEX = String.raw`\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}`;

/** By dialect: an escape, and a bracketed class. */
function grammar(dialect: Dialect, unicode: boolean): { escaped: string; bracketed: string } {
  if (dialect === 'regexp') {
    const braced = unicode ? String.raw`${PAIR}|\\[upP]\{[^}]*\}|` : '';
    return {
      escaped: String.raw`${braced}${HEX}|\\[0-3][0-7]{2}|\\.`,
      bracketed: String.raw`\[(?:\\.|[^\]\\])*\]`,
    };
  }
  return {
    escaped: String.raw`${PAIR}|\\[xupP]\{[^}]*\}|${HEX}|\\u[\da-fA-F]{1,3}|\\[pP][A-Z]|\\[0-7]{3}|\\.`,
    bracketed: String.raw`\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]`,
  };
}

function tokensOf(source: string, dialect: Dialect, unicode: boolean): string[] {
  const { escaped, bracketed } = grammar(dialect, unicode);
  const own = dialect === 're2' ? String.raw`\\Q.*?(?:\\E|$)` : String.raw`\\k<[^>]*>`;
  const token = String.raw`${own}|${escaped}|${bracketed}|\(\?P?<[^>=!][^>]*>|\(\?|.`;
  return source.match(new RegExp(token, 'gsu')) ?? [];
}

export interface Groups {
  readonly count: number;
  /** Each named one with its number. RE2 lists them by name. */
  readonly names: readonly (readonly [name: string, group: number])[];
}

export function groupsIn(source: string, dialect: Dialect): Groups {
  const names: [string, number][] = [];
  let count = 0;
  for (const token of source.includes('(') ? tokensOf(source, dialect, false) : []) {
    const name = /^\(\?P?<(.+)>$/s.exec(token)?.[1];
    if (token === '(' || name) count++;
    if (name)
      names.push([
        name.replace(/\\u\{\w+\}|\\u\w{4}/g, (hex) => String.fromCodePoint(charOf(hex) ?? 0)),
        count,
      ]);
  }
  return { count, names: dialect === 're2' ? names.sort(([a], [b]) => (a < b ? -1 : 1)) : names };
}

/** The character that a token stands for, if it is a plain one or is given by its number. */
function charOf(token: string): number | undefined {
  const hex = /^\\[xu]\{?([\da-fA-F]+)\}?$/.exec(token)?.[1];
  if (hex) return Number.parseInt(hex, 16);
  if (/^\\[0-7]{3}$/.test(token)) return Number.parseInt(token.slice(1), 8);
  return /^(?:.|\\[^\da-zA-Z])$/su.test(token)
    ? token.codePointAt(token.length > 1 && token[0] === '\\' ? 1 : 0)
    : undefined;
}

export function withoutAccents(text: string): string {
  return text.replace(/[\xc0-\u04ff\u1e00-\u1fff\u212b]/g, (char) => {
    const codePoint = char.charCodeAt(0);
    return isAccent(codePoint) ? '' : String.fromCharCode(baseLetters().get(codePoint) ?? codePoint);
  });
}

/** An escape that no neighbour can run into. */
const spelled = (codePoint: number): string => `\\u${codePoint.toString(16).padStart(4, '0')}`;

/** The pattern that reads text without accents as `source` reads it with them. */
export function unaccentedPattern(source: string, dialect: Dialect, unicode: boolean): string {
  if (!/[^\0-\x7f]|\\[xu0-3]/.test(source)) return source;
  if (/^[^\\^$.*+?()[\]{}|]*$/.test(source)) return withoutAccents(source);
  let afterLetter = false;
  const tokens = tokensOf(source, dialect, unicode).map((token) => {
    const codePoint = charOf(token) ?? 0;
    // A mark that is typed on a letter is part of it, so that a repeat after both is the letter's.
    if (isAccent(codePoint)) return afterLetter && token.length === 1 ? '' : '(?:)';
    afterLetter = /^[\p{L}\p{M}]$/u.test(token);
    if (token.startsWith('\\Q')) return withoutAccents(token);
    if (token[0] === '[' && token.length > 1) return withBases(token, grammar(dialect, unicode).escaped);
    const base = baseLetters().get(codePoint);
    return base === undefined ? token : spelled(base);
  });
  return tokens.join('');
}

/** A class that also holds the base letters of its members. */
function withBases(bracketed: string, escaped: string): string {
  const [, open, members] = /^(\[\^?)(.*)\]$/s.exec(bracketed) ?? [];
  const member = new RegExp(String.raw`\[:\^?\w+:\]|\\[dDsSwW]|(${escaped}|.)(?:-(${escaped}|.))?`, 'gsu');
  const widened = members.replace(member, (text, from: string | undefined, to: string | undefined) => {
    // An escape that has no number here, such as \t, is ASCII.
    const [first, last] = [charOf(from ?? '') ?? 0, charOf(to ?? from ?? '') ?? 0];
    const bases = new Set<number>();
    if (last >= 0xc0)
      for (const [letter, base] of baseLetters()) if (letter >= first && letter <= last) bases.add(base);
    return text + [...bases].map((base) => `${spelled(base)}-${spelled(base)}`).join('');
  });
  return `${open}${widened}]`;
}
