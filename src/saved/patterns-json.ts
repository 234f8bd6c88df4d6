// The user's patterns as JSON, with their own fields.
import { isRegExp } from 'node:util/types';
import { abbreviate } from '../common/display.js';
import { fieldOf, sourceOf } from '../patterns/spec.js';

export interface SavedPatterns {
  /** Where a pattern or its field `pattern` is a RegExp, its source stands here. */
  readonly patterns: unknown[];
  /** For each of those: [its index, its flags]. */
  readonly regExps: readonly (readonly [number, string])[];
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
  return new TypeError(`pattern ${index}, /${abbreviate(sourceOf(pattern))}/, cannot be saved: ${reason}`);
}

export function toJson(given: readonly unknown[]): SavedPatterns {
  const regExps: [number, string][] = [];
  const patterns = given.map((pattern, index) => {
    const inner = fieldOf(pattern, 'pattern') ?? pattern;
    let plain = pattern;
    if (isRegExp(inner)) {
      regExps.push([index, inner.flags]);
      plain = inner === pattern ? inner.source : { ...(pattern as object), pattern: inner.source };
    }
    const fault = faultOf(plain, '', []);
    if (fault) throw cannotSave(index, pattern, `${fault}, which JSON cannot hold`);
    return plain;
  });
  return { patterns, regExps };
}

export function fromJson({ patterns, regExps }: SavedPatterns): unknown[] {
  for (const [index, flags] of regExps) {
    const saved = patterns[index];
    const pattern = new RegExp(sourceOf(saved), flags);
    patterns[index] = typeof saved === 'string' ? pattern : { ...(saved as object), pattern };
  }
  return patterns;
}
