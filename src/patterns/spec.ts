// A pattern as the user gave it, reduced to what decides its matches.
import { isRegExp } from 'node:util/types';
import { describeType } from '../common/options.js';
import type { Anchor } from '../syntax/parse.js';

export const enum Flag {
  IgnoreCase = 1,
  Multiline = 2,
  DotAll = 4,
  /** Only RegExp heeds it. */
  Unicode = 8,
  WholeWords = 16,
  Indices = 32,
  /** These two are found by parsing. */
  OnRegExp = 64,
  HasGroups = 128,
  /** It was given as a RegExp, and so is never respelled. The catalog has no use for this, and no room. */
  FromRegExp = 256,
}

export const ENGINE_FLAGS = Flag.IgnoreCase | Flag.Multiline | Flag.DotAll | Flag.Unicode;

/** In the order of their bits. The g changes nothing. */
const LETTERS = 'imsuwd';

export interface Spec {
  readonly source: string;
  readonly flags: number;
}

/** The options of `compile` that bear on answers. */
export interface Reading {
  readonly flags: string;
  readonly anchor: Anchor;
  readonly wholeWords: boolean;
  readonly ignoreAccents: boolean;
  readonly literal: boolean;
  readonly backtracking: boolean;
}

/** The pattern is wrong, for the reason in the message. */
export class BadPattern extends Error {}

/** A field of a pattern that is given as an object. */
export function fieldOf(pattern: unknown, name: string): unknown {
  return typeof pattern === 'object' && pattern !== null && !isRegExp(pattern)
    ? Reflect.get(pattern, name)
    : undefined;
}

/** An object that has a pattern is one, whatever else it has. */
export function isRule(given: unknown): given is { when: unknown } {
  if (typeof given !== 'object' || given === null) return false;
  const { when, pattern } = given as Readonly<Record<string, unknown>>;
  return (pattern === undefined || pattern === null) && when !== undefined && !(given instanceof RegExp);
}

/** The pattern as its author wrote it. */
export function sourceOf(pattern: unknown): string {
  const inner =
    typeof pattern === 'object' && pattern !== null && 'pattern' in pattern ? pattern.pattern : pattern;
  if (isRegExp(inner)) return inner.source;
  return typeof inner === 'object' && inner !== null ? '[object]' : String(inner);
}

export function readFlags(flags: unknown): number {
  if (typeof flags !== 'string') throw new BadPattern(`flags must be a string, not ${describeType(flags)}`);
  let bits = 0;
  for (const letter of flags) {
    if (LETTERS.includes(letter)) bits |= 1 << LETTERS.indexOf(letter);
    else if (letter !== 'g') throw new BadPattern(`unknown flag "${letter}": the flags are i, m, s, w and d`);
  }
  return bits;
}

/** Those that an engine takes. */
export function engineFlags(flags: number): string {
  return [...'imsu'].filter((_, bit) => flags & (1 << bit)).join('');
}

export function isLiteral(pattern: unknown, reading: Reading): boolean {
  const literal = fieldOf(pattern, 'literal') ?? reading.literal;
  if (typeof literal === 'boolean') return literal;
  throw new BadPattern(`the field "literal" must be true or false, not ${describeType(literal)}`);
}

const OF_RULES = /^(?:all|any|not|query|condition|When|WHEN)$/;

export function toSpec(given: unknown, reading: Reading): Spec {
  const isObject = typeof given === 'object' && given !== null && !isRegExp(given);
  const pattern = isObject ? fieldOf(given, 'pattern') : given;
  if (typeof pattern !== 'string' && !isRegExp(pattern)) {
    const key = isObject && pattern === undefined && Object.keys(given).find((name) => OF_RULES.test(name));
    if (key) throw new BadPattern(`it has ${key}, but no "pattern": a rule has its condition in "when"`);
    const subject = isObject ? 'the field "pattern"' : 'a pattern';
    throw new BadPattern(`${subject} must be a string or a RegExp, not ${describeType(pattern)}`);
  }
  const source = typeof pattern === 'string' ? pattern : pattern.source;
  const flags = readFlags(flagsOf(given, pattern, reading));
  return {
    source: isLiteral(given, reading) ? source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') : source,
    flags:
      flags |
      (reading.wholeWords ? Flag.WholeWords : 0) |
      (typeof pattern === 'string' ? 0 : Flag.FromRegExp),
  };
}

/** Those that apply to `given`, whose source is `pattern`. They are yet to be checked. */
export function flagsOf(given: unknown, pattern: string | RegExp, { flags }: Reading): unknown {
  return (
    fieldOf(given, 'flags') ?? (typeof pattern === 'string' ? flags : withDefaults(pattern.flags, flags))
  );
}

/** What stands between slashes names flags of its own only if it has one of i, m and s. */
export function withDefaults(own: string, defaultFlags: string): string {
  return /[ims]/.test(own) ? own : defaultFlags + own;
}
