// Reads a file of patterns.

import { type Cell, toCell } from '../common/cells.js';
import { warnOfSlips } from '../common/options.js';
import { requiringColumns } from './columns.js';
import { extensionOf } from './formats/detect.js';
import { type Fields, fieldOf } from './formats/fields.js';
import { FLAGS, type Reading } from './formats/format.js';
import { cellAsWritten } from './formats/json/numbers.js';
import { type Input, nameOf, sourceFor, type Warn, warnerFor } from './input.js';
import { InputError } from './input-error.js';
import { READ_OPTIONS, type ReadOptions } from './options.js';
import { readPieces } from './pieces.js';
import { Records } from './records.js';

/** A pattern with the other fields of its record. `compile` and `join` take it as it is. A rule has `when` and no `pattern`. */
export interface PatternRecord {
  pattern: string;
  flags?: string;
  literal?: boolean;
  [field: string]: unknown;
}

/** The options of `readPatterns`. */
export interface ReadPatternsOptions extends ReadOptions {
  /** The field that holds the pattern. Default 'pattern'. */
  column?: string;
  /** The field that holds a rule's condition. Default 'when'. If it is given, a mere line or string is a query. */
  when?: string;
}

const SYNONYMS = ['patterns', 'regex', 'regexp', 'regexes'];

const BOOLEANS = new Map([
  ...['true', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

/** A constructor that returns its argument lets a subclass give that a private field. */
class Marked {
  constructor(record: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is its purpose
    return record;
  }
}

/** Keeps a record's line where no one sees it. A WeakMap of a million records would take seconds. */
class WithLine extends Marked {
  readonly #line: number;
  /** Its JSON, if that has a number which JavaScript may spell otherwise. */
  readonly #json: string | undefined;

  constructor(record: object, line: number, json: string | undefined) {
    super(record);
    this.#line = line;
    this.#json = json;
  }

  static lineOf(record: object): number | undefined {
    return #line in record ? record.#line : undefined;
  }

  static jsonOf(record: unknown): string | undefined {
    return typeof record === 'object' && record !== null && #json in record ? record.#json : undefined;
  }
}

/** A pattern's field, with its numbers as they stand in its file. */
export function patternCell(record: unknown, name: string): Cell {
  const [value, json] = [fieldOf(record, name), WithLine.jsonOf(record)];
  return json === undefined ? toCell(value) : cellAsWritten(value, json, name);
}

/** The line of its file on which a record from `readPatterns` starts. */
export function lineOf(record: PatternRecord): number | undefined {
  return typeof record === 'object' && record !== null ? WithLine.lineOf(record) : undefined;
}

/**
 * Reads all the patterns of one input.
 *
 * @throws InputError, which names the file, the line and the cause.
 */
export async function readPatterns(
  input: Input,
  options: ReadPatternsOptions = {},
): Promise<PatternRecord[]> {
  warnOfSlips(options, [...READ_OPTIONS, 'column', 'when']);
  const source = sourceFor(input);
  const { column, when } = options;
  const names = { pattern: column ?? 'pattern', when: when ?? 'when' };
  const isOneField = names.when.toLowerCase() === names.pattern.toLowerCase();
  const reading: Reading = {
    file: nameOf(source),
    side: 'patterns',
    columns: [when ?? names.pattern],
    synonyms: column || when ? [] : SYNONYMS,
    when: column || when ? undefined : names.when,
  };
  const warn = warnerFor(reading.file, options.onWarning);
  const patterns: PatternRecord[] = [];
  for await (const piece of requiringColumns(
    readPieces(source, reading, options, { warn, refusing: 'odd lines' }),
    warn,
  )) {
    const records = new Records(piece, warn);
    const { format } = piece.layout;
    if (format === 'lines' && !options.format && /^(?:ya?ml|toml)$/.test(extensionOf(source) ?? ''))
      warn(
        undefined,
        'YAML and TOML are not read as such, and each line is taken for a pattern: convert the file to JSON or CSV',
      );
    for (let index = 0; index < records.view.count; index++) {
      const fields = records.fields(index);
      const line = format === 'lines' ? Number(fields.line) : records.lineOf(index);
      const record =
        format === 'lines' && !column && !when
          ? (fields as PatternRecord)
          : toPatternOrRule(
              fields,
              names,
              isOneField && !column,
              (reason) => new InputError(reading.file, line, reason),
            );
      const isPattern = 'pattern' in record;
      if (isPattern && (format === 'lines' || format === 'csv'))
        warnOfStrays(record.pattern, line, format === 'lines', warn);
      if (isPattern && format !== 'lines' && !isOneField && isFilled(fieldOf(fields, names.when)))
        warn(
          line,
          `a record like this one has both "${names.pattern}" and "${names.when}", and is a pattern and no rule`,
        );
      new WithLine(record, line, records.view.oddJson?.(index));
      patterns.push(record);
    }
  }
  if (patterns.length === 0) warn(undefined, 'it has no patterns');
  return patterns;
}

function warnOfStrays(pattern: string, line: number, isLine: boolean, warn: Warn): void {
  const edge = /(?<!\\)[^\S\n\r]$/.test(pattern.slice(-2))
    ? 'ends in'
    : /[^\S\n\r\ufeff]/.test(pattern[0]) && 'starts with';
  if (edge)
    warn(
      line,
      `a pattern like this one ${edge} white space, which must match too: remove it, or in a regex put it in [ ]`,
    );
  if (pattern[0] === '\ufeff')
    warn(line, 'a pattern like this one starts with a byte-order mark, which must match too: remove it');
  if (isLine && pattern[0] === '#' && /^#+(?:\s|$)/.test(pattern))
    warn(line, 'a line that starts with # is a pattern, and no comment: remove it, or write \\#');
}

/** R writes NA for an empty cell. */
function wordOf(value: unknown): string {
  const word = String(value ?? '').trim();
  return word === 'NA' ? '' : word;
}

const isFilled = (value: unknown): boolean => value !== undefined && value !== null && value !== '';

/** The fields that hold a pattern and a rule's condition. */
interface Names {
  readonly pattern: string;
  readonly when: string;
}

/** With `onlyRules`, the field that would hold a pattern has been named as that of rules. */
function toPatternOrRule(
  fields: Fields,
  names: Names,
  onlyRules: boolean,
  refuse: (reason: string) => InputError,
): PatternRecord {
  const { flags, literal, ...others } = fields;
  const [pattern, when] = [
    onlyRules ? undefined : fieldOf(fields, names.pattern),
    fieldOf(fields, names.when),
  ];
  const isRule = !isFilled(pattern) && isFilled(when);
  if (isRule) delete others.pattern;
  else if (when !== undefined && (onlyRules || names.when !== names.pattern) && !isFilled(pattern))
    throw refuse(
      `this record has nothing in "${names.when}"${pattern === undefined ? '' : ` or in "${names.pattern}"`}`,
    );
  else if (pattern === undefined)
    throw refuse(`this record has no field "${names.pattern}": name the field with ${FLAGS.patterns.column}`);
  else if (typeof pattern !== 'string') throw refuse(`the field "${names.pattern}" must be a string`);
  else if (pattern === '') throw refuse('the pattern is empty: to match every document, write (?:)');
  const record = (isRule ? { ...others, when } : { ...others, pattern }) as PatternRecord;
  if (typeof (flags ?? '') !== 'string') throw refuse('the field "flags" must be a string, such as "i"');
  if (wordOf(flags)) record.flags = wordOf(flags);
  const word = wordOf(literal);
  if (word) {
    record.literal = BOOLEANS.get(word.toLowerCase());
    if (record.literal === undefined)
      throw refuse(`the field "literal" must be true or false, not "${word}"`);
  }
  return record;
}
