import { type ReadOptions, readEntries } from './formats/entries.js';
import { type Entry, Reading } from './formats/format.js';
import { type Input, nameOf } from './input.js';

/** A pattern with the other fields of its record. `compile` and `join` take it as it is. */
export interface PatternRecord {
  pattern: string;
  flags?: string;
  literal?: boolean;
  [field: string]: unknown;
}

export interface ReadPatternsOptions extends ReadOptions {
  /** The field that holds the pattern. Default 'pattern'. */
  column?: string;
}

const SYNONYMS = ['patterns', 'regex', 'regexp', 'regexes'];

const BOOLEANS = new Map([
  ...['true', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

const lines = new WeakMap<PatternRecord, number>();

/** The line of its file on which a record from `readPatterns` starts. */
export function lineOf(record: PatternRecord): number | undefined {
  return lines.get(record);
}

/** @throws InputError, which names the file, the line and the cause. */
export async function readPatterns(
  input: Input,
  options: ReadPatternsOptions = {},
): Promise<PatternRecord[]> {
  const { column } = options;
  const reading = new Reading(nameOf(input), column ?? 'pattern', '--pattern-column', column ? [] : SYNONYMS);
  const records: PatternRecord[] = [];
  for await (const entries of readEntries(input, reading, options)) {
    for (const entry of entries) {
      const record = toRecord(entry, reading);
      lines.set(record, entry.line);
      records.push(record);
    }
  }
  return records;
}

function toRecord({ fields, line }: Entry, reading: Reading): PatternRecord {
  const { flags, literal, ...others } = fields;
  const pattern = fields[reading.column];
  if (pattern === undefined) {
    throw reading.error(
      line,
      `this record has no field "${reading.column}": name the field with ${reading.option}`,
    );
  }
  if (typeof pattern !== 'string')
    throw reading.error(line, `the field "${reading.column}" must be a string`);
  if (pattern === '') throw reading.error(line, 'the pattern is empty: to match every document, write (?:)');
  const record: PatternRecord = { ...others, pattern };
  if (typeof (flags ?? '') !== 'string')
    throw reading.error(line, 'the field "flags" must be a string, such as "i"');
  const letters = String(flags ?? '').trim();
  if (letters) record.flags = letters;
  const word = String(literal ?? '').trim();
  if (word) {
    record.literal = BOOLEANS.get(word.toLowerCase());
    if (record.literal === undefined)
      throw reading.error(line, `the field "literal" must be true or false, not "${word}"`);
  }
  return record;
}
