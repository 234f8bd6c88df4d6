// The user's patterns as JSON, with their own fields.
import { isRegExp } from 'node:util/types';
import { abbreviate } from '../common/display.js';
import { fieldOf, isRule, sourceOf } from '../patterns/spec.js';

type Key = string | number;
type SavedRegExp = readonly [index: number, flags: string, ...keys: Key[]];

export interface SavedPatterns {
  /** Where a pattern or its field `pattern` is a RegExp, its source stands here. */
  readonly patterns: unknown[];
  /** For each of those: [its index, its flags]. So too for each in a rule, followed by the keys that lead to it. */
  readonly regExps: readonly SavedRegExp[];
}

/** What JSON would lose of `value`, in words, if anything. A field that is undefined is as good as none. */
function faultOf(value: unknown, path: string, parents: readonly unknown[]): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
    return undefined;
  const subject = path ? `its field "${path}"` : 'it';
  if (typeof value !== 'object')
    return `${subject} is ${typeof value === 'number' || value === undefined ? value : `a ${typeof value}`}`;
  if (parents.includes(value)) return `${subject} holds itself`;
  const prototype: object | null = Object.getPrototypeOf(value);
  const isList = Array.isArray(value);
  if (!isList && prototype && Object.getPrototypeOf(prototype))
    return `${subject} is of the class ${value.constructor.name}`;
  const entries = isList
    ? [...value.entries()]
    : Object.entries(value).filter(([, field]) => field !== undefined);
  for (const [key, field] of entries) {
    const fault = faultOf(field, path ? `${path}.${key}` : String(key), [...parents, value]);
    if (fault) return fault;
  }
  return undefined;
}

export function cannotSave(index: number, pattern: unknown, reason: string): TypeError {
  const name = isRule(pattern) ? `rule ${index}` : `pattern ${index}, /${abbreviate(sourceOf(pattern))}/,`;
  return new TypeError(`${name} cannot be saved: ${reason}`);
}

const CONDITION_KEYS = ['pattern', 'all', 'any', 'not'];

/** The condition with the source in place of each RegExp, which `found` is told of. A rule that was skipped may hold itself. */
function withSources(
  condition: unknown,
  keys: readonly Key[],
  found: (flags: string, keys: readonly Key[]) => void,
  parents: readonly unknown[] = [],
): unknown {
  if (isRegExp(condition)) {
    found(condition.flags, keys);
    return condition.source;
  }
  if (typeof condition !== 'object' || condition === null || parents.includes(condition)) return condition;
  const inner = (value: unknown, key: Key): unknown =>
    typeof value === 'object' ? withSources(value, [...keys, key], found, [...parents, condition]) : value;
  if (Array.isArray(condition)) return condition.map(inner);
  const own = Object.entries(condition).map(([key, value]) => [
    key,
    CONDITION_KEYS.includes(key) ? inner(value, key) : value,
  ]);
  return Object.setPrototypeOf(Object.fromEntries(own), Object.getPrototypeOf(condition));
}

export function toJson(given: readonly unknown[]): SavedPatterns {
  const regExps: SavedRegExp[] = [];
  const patterns = given.map((pattern, index) => {
    const inner = fieldOf(pattern, 'pattern') ?? pattern;
    let plain = pattern;
    if (isRegExp(inner)) {
      regExps.push([index, inner.flags]);
      plain = inner === pattern ? inner.source : { ...(pattern as object), pattern: inner.source };
    } else if (isRule(pattern) && typeof pattern.when === 'object') {
      const found = (flags: string, keys: readonly Key[]): void => void regExps.push([index, flags, ...keys]);
      plain = { ...pattern, when: withSources(pattern.when, ['when'], found) };
    }
    const fault = faultOf(plain, '', []);
    if (fault) throw cannotSave(index, pattern, `${fault}, which JSON cannot hold`);
    return plain;
  });
  return { patterns, regExps };
}

export function fromJson({ patterns, regExps }: SavedPatterns): unknown[] {
  for (const [index, flags, ...given] of regExps) {
    const keys = [index, ...(given.length > 0 || typeof patterns[index] === 'string' ? given : ['pattern'])];
    const last = keys.pop() as Key;
    const holder = keys.reduce((outer: object, key) => Reflect.get(outer, key), patterns);
    Reflect.set(holder, last, new RegExp(Reflect.get(holder, last), flags));
  }
  return patterns;
}
