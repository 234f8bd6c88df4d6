// A pattern's tokens and a class's members, which can be read also where the parser gives up.
import type { Dialect } from './parse.js';

/** `unicode` is RegExp's with the u flag, and `mixed` is RE2's with lookarounds and backreferences. */
export type Grammar = Dialect | 'unicode' | 'mixed';

const { raw } = String;
export const PAIR = raw`\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}`;
const HEX = raw`\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}`;
const PERL = raw`\\[dDsSwW]`;
const PROPERTY = raw`\\[pP]\{[^{}]*\}`;
const POSIX = raw`\[:\^?\w+:\]`;
const QUOTE = raw`\\Q.*?(?:\\E|$)`;
const REFERENCE = raw`\\[1-9]\d*|\\k<[^<>()]*>`;
const OPENING = raw`\(\?(?:P?<[^<>=!][^<>]*>|<?[=!]|[imsU]*(?:-[imsU]+)?[:)])?`;
const REPEAT = raw`(?:[*+?]|\{\d+(?:,\d*)?\})\??`;

interface Rules {
  /** The escapes of one character, and those of a class. */
  readonly escaped: string;
  readonly named: string;
  /** What stands only outside classes. */
  readonly outside: string;
  /** Where a `]` that starts a class is a member of it. RegExp has no such place, and no POSIX classes. */
  readonly bracketFirst?: string;
}

const RE2: Rules = {
  escaped: raw`${PAIR}|\\[xu]\{[\da-fA-F]+\}|${HEX}|\\u[\da-fA-F]{1,3}|\\[0-7]{1,3}|\\c[a-zA-Z]|\\.`,
  named: raw`${PERL}|${PROPERTY}|\\[pP][A-Z]`,
  outside: QUOTE,
  bracketFirst: raw`\]`,
};

/** Ahead, before any of `stops` or another class, lies a `]` that would close nothing in RegExp's reading. */
const strayBracket = (stops: string): string => raw`(?=(?:${POSIX}|\\.|[^\][\\${stops}])*\])`;

/** It holds no `[^]`, so that the look ahead from one of those never overlaps that from the next but one. */
const CLASS = raw`\[(?:${POSIX}|\\.|(?!${POSIX}|\[\^\])[^\\\]])*\]`;

/** That `]` closes a `\[` that stands just before the `[^]`, or after it: it has no repeat, and no `\]` outside a class does. */
const PAIRED = raw`(?:(?<=\\\[\[\^\])|(?:\\[^[]|[^\][\\])*\\\[)(?:\\.|[^\][\\])*(?<!\\\[)\](?![*+?{\]]|(?:\\[^[\]]|[^\\[]|${CLASS})*\\\])`;

/** `[]a]`, `[^]a]` and `[^][]` are RE2's classes, while `[]`, `[^]`, `\[[^]*]` and `[^]\[a]` stay JavaScript's. */
const MIXED: Rules = {
  escaped: RE2.escaped,
  named: raw`${RE2.named}|\\[hH]`,
  outside: raw`${QUOTE}|${REFERENCE}|\(\?P=[^()]*\)`,
  bracketFirst: raw`(?:\](?=\[\])|(?<=\[)\]${strayBracket('')}|\](?![*+?{]|${PAIRED})${strayBracket('()|')})`,
};

/** Nothing that these match is ever given back, so reading is linear, also where a pattern is wrong. */
function readersOf({ escaped, named, outside, bracketFirst }: Rules, flags = 'gsu') {
  const single = raw`${escaped}|^\](?!$)|[^\]]`;
  const rangeEnd = `-(?!${named})(${single})`;
  // Beside a named class, a dash is itself. RegExp then takes what is on its other side for no range's end.
  const member = bracketFirst
    ? `${POSIX}|${named}|(${single})(?:${rangeEnd})?`
    : `(${named}|${single})(?:-(${named}|${single}))?`;
  const first = bracketFirst ? `(?:${bracketFirst}(?:${rangeEnd})?)?` : '';
  const bracketed = raw`\[\^?${first}(?:${member})*\]?`;
  return {
    token: new RegExp(`${outside}|${named}|${escaped}|${bracketed}|${OPENING}|${REPEAT}|.`, 'gsu'),
    single: new RegExp(single, flags),
    member: new RegExp(member, flags),
    named: new RegExp(`^(?:${named})$`),
  };
}

const READERS = {
  re2: readersOf(RE2),
  mixed: readersOf(MIXED),
  regexp: readersOf(
    { escaped: raw`${HEX}|\\[0-3][0-7]{2}|\\[0-7]{1,2}|\\c\w|\\[^c]`, named: PERL, outside: REFERENCE },
    'gs',
  ),
  unicode: readersOf({
    escaped: raw`${PAIR}|\\u\{\w+\}|${HEX}|\\c\w|\\.`,
    named: `${PERL}|${PROPERTY}`,
    outside: REFERENCE,
  }),
};

export const isRepeat = (token: string): boolean => /^(?:[*+?]|\{\d)/.test(token);

const nameOf = (token: string): string | undefined => /^\(\?P?<(.+)>$/s.exec(token)?.[1];
const captures = (token: string): boolean => token === '(' || nameOf(token) !== undefined;

/** A backreference by number comes as `(?:\1)`, which tells it from an octal escape and parts it from a digit. */
export function tokensOf(source: string, grammar: Grammar): string[] {
  const { token, single } = READERS[grammar];
  const tokens: string[] = source.match(token) ?? [];
  if (grammar === 're2' || !/\\[1-9]/.test(source)) return tokens;
  const groups = tokens.filter(captures).length;
  return tokens.flatMap((text) => {
    if (!/^\\[1-9]/.test(text)) return text;
    return Number(text.slice(1)) <= groups ? `(?:${text})` : (text.match(single) ?? []);
  });
}

export interface Bracketed {
  readonly negated: boolean;
  readonly closed: boolean;
  /** Each is a character, a named class, or the two ends of a range. */
  readonly members: readonly (readonly [first: string, last?: string])[];
}

export function readClass(token: string, grammar: Grammar): Bracketed {
  const { member, named } = READERS[grammar];
  const negated = token[1] === '^';
  const rest = token.slice(negated ? 2 : 1);
  const members: [string, string?][] = [];
  let length = 0;
  for (const [text, first = text, last] of rest.matchAll(member)) {
    if (last && (named.test(first) || named.test(last))) members.push([first], ['-'], [last]);
    else members.push([first, last]);
    length += text.length;
  }
  return { negated, closed: length < rest.length, members };
}

/** What `\Q...\E` quotes. */
export const quotedBy = (token: string): string => token.slice(2).replace(/\\E$/, '');

/** Outside a class, `\b` is no character. */
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The character that a token or a member stands for. An escaped letter that is just that letter has none. */
export function charOf(token: string): number | undefined {
  if (token[0] !== '\\' || token.length === 1) return /^.$/su.test(token) ? token.codePointAt(0) : undefined;
  const [, hex, low] = /^\\[xu]\{?([\da-fA-F]+)\}?(?:\\u(\w+))?$/.exec(token) ?? [];
  if (low) return String.fromCharCode(Number.parseInt(hex, 16), Number.parseInt(low, 16)).codePointAt(0);
  if (hex) return Number.parseInt(hex, 16);
  if (/^\\[0-7]+$/.test(token)) return Number.parseInt(token.slice(1), 8);
  if (/^\\c.$/.test(token)) return token.charCodeAt(2) % 32;
  return /[\da-zA-Z]/.test(token[1]) ? CONTROLS[token[1]] : token.codePointAt(1);
}

export interface Groups {
  readonly count: number;
  /** Each named one with its number. RE2 lists them by name. */
  readonly names: readonly (readonly [name: string, group: number])[];
}

export function groupsIn(source: string, dialect: Dialect): Groups {
  const groups = source.includes('(') ? tokensOf(source, dialect).filter(captures) : [];
  const names = groups.flatMap((token, i): [string, number][] => {
    const name = nameOf(token)?.replace(/\\u\{\w+\}|\\u\w{4}/g, (hex) =>
      String.fromCodePoint(charOf(hex) ?? 0),
    );
    return name ? [[name, i + 1]] : [];
  });
  return {
    count: groups.length,
    names: dialect === 're2' ? names.sort(([a], [b]) => (a < b ? -1 : 1)) : names,
  };
}
