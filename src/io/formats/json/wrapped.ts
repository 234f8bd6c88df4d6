// The records inside a file that is one JSON object.

import type { Warn } from '../../input.js';
import type { Fields } from '../fields.js';
import {
  alternativesOf,
  fieldsOfRules,
  hasColumn,
  hasName,
  type ObjectsLayout,
  type Reading,
} from '../format.js';
import type { JsonLayout } from './cutter.js';
import { parseExactly } from './numbers.js';
import { toRecord } from './record.js';
import { locate, membersOf, type Span } from './tokens.js';

const OPEN_ARRAY = 0x5b;

const MAX_FITTED = 1000;

/** How well records fit what is read: how many they have of what will do for the columns, or Infinity if they have those. */
export function fitOf(records: readonly unknown[], reading: Reading): number {
  const had = (name: string): boolean => records.some((record) => hasName(record, name, reading));
  return reading.columns.every(had) && !fieldsOfRules(reading)
    ? Infinity
    : alternativesOf(reading).filter(had).length;
}

/** Those of the only list in the object at `start`, or for patterns, its names and values. */
export function unwrapped(
  bytes: Buffer,
  { start, fit: outerFit }: { readonly start: number; readonly fit: number },
  reading: Reading,
  warn: Warn,
): JsonLayout | ObjectsLayout | undefined {
  const [column] = reading.columns;
  const advice = outerFit > 0 && reading.when ? ': if it is a rule, give --when-column when' : '';
  const say = (what: string): void =>
    warn(
      undefined,
      `it is one object without ${outerFit > 0 && !reading.when ? 'all the fields' : 'the field'} ${fieldsOfRules(reading) ?? `"${column}"`}, so ${what}${advice}`,
    );
  const recordAt = (span: Span): Fields | undefined =>
    toRecord(parseExactly(bytes.toString('utf8', span.start, span.end)), reading);
  const members = membersOf(bytes, start) ?? [];
  const candidates = members
    .filter((member) => bytes[member.start] === OPEN_ARRAY)
    .map((member) => ({ name: member.name, items: membersOf(bytes, member.start) ?? [] }))
    .filter(
      ({ items }) =>
        reading.columns.every((name) => items.some((item) => hasColumn(recordAt(item), name, reading))) &&
        items.every(recordAt),
    )
    .map((list) => ({ ...list, fit: fitOf(list.items.slice(0, MAX_FITTED).map(recordAt), reading) }));
  const lists = candidates.filter(
    ({ fit }) => (outerFit === 0 || fit > outerFit) && candidates.every((other) => other.fit <= fit),
  );
  if (lists.length === 1) {
    const [{ name, items }] = lists;
    say(`its list "${name}" is read as the records`);
    return {
      format: 'json',
      starts: Int32Array.from(items, (item) => item.start),
      ends: Int32Array.from(items, (item) => item.end),
      isListed: true,
    };
  }
  if (reading.side !== 'patterns') return undefined;
  const fields = members.map((member) => ({ id: member.name, ...recordAt(member) }));
  if (
    fields.length === 0 ||
    !fields.every((record) => hasColumn(record, column, reading)) ||
    fields.some(({ id }) => id === 'id')
  )
    return undefined;
  say('its names are read as ids and its values as patterns');
  if (members.some((member) => locate(bytes, member.start, column)?.hides))
    warn(undefined, `a pattern has the field "${column}" twice, and only the last is read`);
  return {
    format: 'objects',
    fields,
    starts: members.map((member) => member.start),
    ends: members.map((member) => member.end),
  };
}
