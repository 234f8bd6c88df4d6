import { isRegExp } from 'node:util/types';
import { describeType } from '../text/subject.js';

/** A pattern reduced to what decides its matches. It can be sent to another thread. */
export interface Spec {
  readonly pattern: string;
  /** Of i, m, s and u, in that order. Only RegExp heeds the u. */
  readonly flags: string;
}

/** The pattern is wrong, for the reason in the message. */
export class BadPattern extends Error {}

/** The pattern as its author wrote it. */
export function sourceOf(pattern: unknown): string {
  const inner =
    typeof pattern === 'object' && pattern !== null && 'pattern' in pattern ? pattern.pattern : pattern;
  if (isRegExp(inner)) return inner.source;
  return typeof inner === 'object' && inner !== null ? '[object]' : String(inner);
}

/** The flags that count, in order. */
export function readFlags(flags: unknown): string {
  if (typeof flags !== 'string') throw new BadPattern(`flags must be a string, not ${describeType(flags)}`);
  if (flags === '') return flags;
  const unknown = /[^imsgud]/u.exec(flags);
  if (unknown) throw new BadPattern(`unknown flag "${unknown[0]}": the flags are i, m and s`);
  return [...'imsu'].filter((flag) => flags.includes(flag)).join('');
}

export function toSpec(given: unknown, defaultFlags: string): Spec {
  if (typeof given === 'string') return { pattern: given, flags: defaultFlags };
  const isObject = typeof given === 'object' && given !== null && !isRegExp(given);
  const { pattern, flags, literal }: { pattern?: unknown; flags?: unknown; literal?: unknown } = isObject
    ? given
    : { pattern: given };
  if (typeof pattern !== 'string' && !isRegExp(pattern)) {
    const subject = isObject ? 'the field "pattern"' : 'a pattern';
    throw new BadPattern(`${subject} must be a string or a RegExp, not ${describeType(pattern)}`);
  }
  if (typeof (literal ?? false) !== 'boolean') {
    throw new BadPattern(`the field "literal" must be true or false, not ${describeType(literal)}`);
  }
  const source = sourceOf(pattern);
  return {
    pattern: literal ? source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') : source,
    flags: flags === undefined || flags === null ? ownOrDefault(pattern, defaultFlags) : readFlags(flags),
  };
}

/** A RegExp names flags of its own only if it has one of i, m and s. */
function ownOrDefault(pattern: string | RegExp, defaultFlags: string): string {
  if (typeof pattern === 'string') return defaultFlags;
  const own = readFlags(pattern.flags);
  return /[ims]/.test(own) ? own : readFlags(defaultFlags + own);
}
