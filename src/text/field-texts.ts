// The texts that a rule's field has in a record.
import { isProxy } from 'node:util/types';
import { LIMITS } from '../common/limits.js';
import { describeType } from '../common/options.js';
import type { Text } from '../common/types.js';
import { isText } from './batch.js';

/** Its message goes on from the name of the field. */
export class BadField extends Error {}

/** Gets each text in turn. */
export interface TextTaker {
  /** Whether an object is passed over, and not an error. */
  readonly passesObjects?: boolean;
  take(text: Text, isInList: boolean): void;
}

const STARTS_WITH_NUMBER = /^\d+(?:\.|$)/;

/** By its exact name, or else in any letter case. A class's getter counts, but not what every object inherits. */
function memberOf(holder: object, name: string): unknown {
  const members = holder as Readonly<Record<string, unknown>>;
  const value = members[name];
  if (typeof value === 'string') return value;
  if (value !== undefined && (Object.hasOwn(holder, name) || !(name in Object.prototype))) return value;
  for (const key in holder)
    if (key.length === name.length && key.toLowerCase() === name.toLowerCase()) return members[key];
  return undefined;
}

/** What comes before each of its dots, and itself. A record that has the field has one of them as a key. */
export const pathsTo = (field: string): string[] =>
  field.split('.').map((_, i, parts) => parts.slice(0, i + 1).join('.'));

/** In lower case. Undefined unless they are all that `memberOf` can find. */
export function keysOf(record: unknown): Set<string> | undefined {
  const isPlain =
    typeof record === 'object' &&
    record !== null &&
    !isProxy(record) &&
    Object.getPrototypeOf(record) === Object.prototype;
  return isPlain ? new Set(Object.getOwnPropertyNames(record).map((key) => key.toLowerCase())) : undefined;
}

function deeper(lists: number): number {
  if (lists === LIMITS.ruleNesting)
    throw new BadField(`has lists nested deeper than the limit of ${LIMITS.ruleNesting}`);
  return lists + 1;
}

/** `lists` lie round the value. @throws BadField */
export function readValue(value: unknown, taker: TextTaker, lists = 0): void {
  if (value === null || value === undefined) return;
  if (isText(value)) taker.take(value, lists > 0);
  else if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint')
    taker.take(String(value), lists > 0);
  else if (Array.isArray(value)) for (const item of value) readValue(item, taker, deeper(lists));
  else {
    const [key] = Object.keys(value);
    const kind =
      typeof value === 'object' ? Object.prototype.toString.call(value).slice(8, -1) : describeType(value);
    if (kind === 'Object' && taker.passesObjects) return;
    throw new BadField(
      kind === 'Object'
        ? `holds an object, which has no text: name a field inside it by a path${key ? `, with .${key} at its end` : ''}`
        : `holds a ${kind}, which has no text: give it as a string`,
    );
  }
}

/**
 * Returns whether the record has the field, be it null. `name` may be a path such as `user.bio`, which goes
 * through each element of a list unless it numbers one. @throws BadField
 */
export function readField(record: unknown, name: string, taker: TextTaker, lists = 0): boolean {
  if (typeof record !== 'object' || record === null || ArrayBuffer.isView(record)) return false;
  if (record instanceof Map) throw new BadField('lies in a Map, which has no fields: give an object');
  if (Array.isArray(record) && !STARTS_WITH_NUMBER.test(name)) {
    let has = false;
    for (const item of record) has = readField(item, name, taker, deeper(lists)) || has;
    return has;
  }
  const value = memberOf(record, name);
  if (value !== undefined) {
    readValue(value, taker, lists);
    return true;
  }
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1))
    if (readField(memberOf(record, name.slice(0, dot)), name.slice(dot + 1), taker, lists)) return true;
  return false;
}

const IGNORING: TextTaker = { take() {} };

export function hasField(record: unknown, name: string): boolean {
  try {
    return readField(record, name, IGNORING);
  } catch (error) {
    if (error instanceof BadField) return true;
    throw error;
  }
}
