// The records inside a file that is one JSON object.
import type { Warn } from '../../input.js';
import type { Fields } from '../fields.js';
import { fieldsOfRules, hasColumn, type ObjectsLayout, type Reading } from '../format.js';
import type { JsonLayout } from './cutter.js';
import { parseExactly } from './numbers.js';
import { toRecord } from './record.js';
import { locate, membersOf, type Span } from './tokens.js';

const OPEN_ARRAY = 0x5b;

/** Those of the only list in the object at `start`, or for patterns, its names and values. */
export function unwrapped(
  bytes: Buffer,
  start: number,
  reading: Reading,
  warn: Warn,
): JsonLayout | ObjectsLayout | undefined {
  const [column] = reading.columns;
  const say = (what: string): void =>
    warn(
      undefined,
      `it is one object without the field ${fieldsOfRules(reading) ?? `"${column}"`}, so ${what}`,
    );
  const recordAt = (span: Span): Fields | undefined =>
    toRecord(parseExactly(bytes.toString('utf8', span.start, span.end)), reading);
  const members = membersOf(bytes, start) ?? [];
  const lists = members
    .filter((member) => bytes[member.start] === OPEN_ARRAY)
    .map((member) => ({ name: member.name, items: membersOf(bytes, member.start) ?? [] }))
    .filter(
      ({ items }) =>
        reading.columns.every((name) => items.some((item) => hasColumn(recordAt(item), name, reading))) &&
        items.every(recordAt),
    );
  if (lists.length === 1) {
    const [{ name, items }] = lists;
    say(`its list "${name}" is read as the records`);
    return {
      format: 'json',
      starts: Int32Array.from(items, (item) => item.start),
      ends: Int32Array.from(items, (item) => item.end),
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
