// The fields of one JSON record.
import type { Fields } from '../fields.js';
import { canonical, FLAGS, Malformed, type Reading } from '../format.js';
import { parseExactly } from './numbers.js';

export function toRecord(value: unknown, reading: Reading): Fields | undefined {
  const [column] = reading.columns;
  if (typeof value === 'string') return { [column]: value };
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
  const fields = value as Fields;
  for (const name in fields) {
    const wanted = canonical(reading, name);
    if (wanted === name || Object.hasOwn(fields, wanted)) continue;
    fields[wanted] = fields[name];
    delete fields[name];
  }
  if (reading.synonyms.length === 0 || Object.hasOwn(fields, column)) return fields;
  const synonym = Object.keys(fields).find(
    (name) => reading.synonyms.includes(name.toLowerCase()) && typeof fields[name] === 'string',
  );
  return synonym ? { ...fields, [column]: fields[synonym] } : fields;
}

/** With `plainNumbers`, it is known to have none that a double cannot hold. */
export function parseRecord(json: string, offset: number, reading: Reading, plainNumbers: boolean): Fields {
  let value: unknown;
  try {
    value = plainNumbers ? JSON.parse(json) : parseExactly(json);
  } catch (error) {
    const spansLines = ['[', '{', ','].includes(json.trimEnd().slice(-1));
    const advice = spansLines ? `: if its records span lines, give ${FLAGS[reading.side].format} json` : '';
    throw new Malformed(
      offset,
      `this is not valid JSON, or it is cut off (${(error as Error).message})${advice}`,
    );
  }
  const fields = toRecord(value, reading);
  if (!fields) throw new Malformed(offset, 'a record must be a JSON object or a string');
  return fields;
}

/** Whether `json` may have more names than the `fields` that it gave, which are then names that an object has twice. */
export function mayRepeatName(json: string, fields: Fields): boolean {
  let surplus = 0;
  for (let at = json.indexOf(':'); at >= 0; at = json.indexOf(':', at + 1)) {
    let before = at - 1;
    while (json.charCodeAt(before) <= 0x20) before--;
    if (json[before] === '"') surplus++;
  }
  for (const waiting: object[] = [fields]; waiting.length > 0 && surplus > 0; ) {
    const outer = waiting.pop() as object;
    const values = Array.isArray(outer) ? outer : Object.values(outer);
    if (values !== outer) surplus -= values.length;
    for (const value of values) if (typeof value === 'object' && value !== null) waiting.push(value);
  }
  return surplus > 0;
}
