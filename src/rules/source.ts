// Conditions and leaves as text, for rows, plans and messages.
import { isRegExp } from 'node:util/types';
import { abbreviate } from '../common/display.js';
import { load } from '../common/load.js';
import type { Problem } from '../common/types.js';
import { isRule, sourceOf } from '../patterns/spec.js';
import type { LeafPattern } from './read/leaves.js';

const TREE_KEYS = ['pattern', 'flags', 'literal', 'field', 'all', 'any', 'atLeast', 'not'];

/** That of a sound condition: a query as it is, and a tree as JSON. */
export function conditionText(when: unknown): string {
  if (typeof when === 'string' || isRegExp(when)) return String(when);
  return JSON.stringify(when, function (this: unknown, key, value: unknown) {
    if (key !== '' && !Array.isArray(this) && !TREE_KEYS.includes(key)) return undefined;
    return isRegExp(value) ? String(value) : value;
  });
}

/** For one that is bad, and so may hold itself. */
export function excerptOf(when: unknown): string {
  if (typeof when === 'string') return when;
  return abbreviate(
    load('node:util').inspect(when, { depth: 4, maxArrayLength: 8, breakLength: Infinity, compact: true }),
  );
}

/** Gives the source of each of a set's rules and patterns. */
export function sourcesOf(
  given: readonly unknown[],
  problems: readonly Problem[],
): (index: number) => string {
  const bad = new Map(problems.map(({ index, source }) => [index, source]));
  return (index) => {
    const own = given[index];
    return bad.get(index) ?? (isRule(own) ? conditionText(own.when) : sourceOf(own));
  };
}

export const asPhrase = (text: string): string => `"${text.replaceAll('"', '""')}"`;

function quotedIfNeeded(text: string): string {
  return /^(?:AND|OR|NOT|)$|^\/|[\s"():*?]/.test(text) ? asPhrase(text) : text;
}

/** As a query would have it. */
export function leafText(leaf: LeafPattern, field: string | undefined, moreFlags: string): string {
  const prefix = field === undefined ? '' : `${quotedIfNeeded(field)}:`;
  if (typeof leaf === 'string' || leaf.literal) return prefix + quotedIfNeeded(sourceOf(leaf));
  return `${prefix}/${sourceOf(leaf)}/${[...new Set((leaf.flags ?? '') + moreFlags)].join('')}`;
}
