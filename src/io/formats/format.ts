// What every format gives: a cutter that finds whole records, and a view that reads them on any thread.

import type { Parts } from '../../common/parts.js';
import type { BatchBuilder } from '../../text/batch.js';
import type { Column, FieldBatchBuilder } from '../../text/field-batch.js';
import { hasField } from '../../text/field-texts.js';
import { mayBeSpace } from '../bytes/newlines.js';
import type { Warn } from '../input.js';
import type { ScriptWriter } from '../script.js';
import { type Fields, fieldOf } from './fields.js';

/** What a format needs to know of the file that it reads. */
export interface Reading {
  readonly file: string;
  readonly side: 'patterns' | 'documents';
  /** The fields that hold the pattern or the texts. The first is *the* column. */
  readonly columns: readonly string[];
  /** Other names that mean the column. */
  readonly synonyms: readonly string[];
  /** For patterns: the field of rules, which will do for the column where a file can be read in no other way. */
  readonly when?: string;
  /** For a set with rules: what it reads of each document. */
  readonly ruleColumns?: readonly Column[];
  /** Whether a blank line is a record. */
  readonly blankLines?: boolean;
  /** Whether the user has named the column, and so expects records with fields. */
  readonly expectsFields?: boolean;
}

/** The flags of the command that name the column and the format. */
export const FLAGS = {
  patterns: { column: '--pattern-column', format: '--pattern-format' },
  documents: { column: '--text', format: '--input-format' },
};

export interface CutterOptions {
  readonly header: boolean;
  readonly quotes: 'csv' | 'text' | undefined;
}

/** Warns of the record at an offset in the bytes at hand. */
export interface Note {
  (offset: number, reason: string): void;
  lineAt(offset: number): number;
}

export function noteFor(lineAt: (offset: number) => number, warn: Warn): Note {
  return Object.assign((offset: number, reason: string) => warn(lineAt(offset), reason), { lineAt });
}

export const BLANK_PATTERN =
  'a pattern like this one is only white space, and is skipped: write [ ], \\t or \\x{a0}';

export const UNPLACED = 'the text cannot be traced to a string in its record, so it cannot be rewritten';

/** Records that have been read already, with the place of each one's JSON. */
export interface ObjectsLayout {
  readonly format: 'objects';
  readonly fields: readonly Fields[];
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

/** A fault at an offset in the bytes at hand. */
export class Malformed extends Error {
  constructor(
    readonly offset: number,
    reason: string,
  ) {
    super(reason);
  }
}

export function faultIn(work: () => void): Malformed | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof Malformed) return error;
    throw error;
  }
}

/** The first `used` bytes are whole records, which `layout` describes. A fault comes after those. */
export interface Cut<Layout> {
  readonly used: number;
  /** How many bytes the cutter has turned into newlines. */
  readonly addedLines?: number;
  readonly layout: Layout;
  readonly fault?: Malformed;
}

/** Takes the bytes from the first that it has not used. It may change them. */
export type Cutter<Layout> = (bytes: Buffer, last: boolean, note: Note) => Cut<Layout>;

/** The records of some bytes. Its methods may throw `Malformed`. */
export interface View {
  readonly count: number;
  startOf(index: number): number;
  /** Without `withText`, the column may be null, which spares decoding it. */
  fields(index: number, withText: boolean): Fields;
  /**
   * Adds the column of each record to `batch`, without making strings, or returns false if that cannot be done.
   * The batch may be pointed at the bytes themselves. `plainly` gives one record's by `fields`.
   */
  addTexts?(batch: BatchBuilder, plainly: (index: number) => string | null): boolean;
  /** The same for the columns of rules. `plainly` adds one record from its fields, which it reads itself unless it is given them. */
  addFields?(batch: FieldBatchBuilder, plainly: (index: number, fields?: Fields) => void): boolean;
  /** A record's JSON, where the column may be null, if it has a number that JavaScript may spell otherwise. */
  oddJson?(index: number): string | undefined;
  /** Writes the column anew, by `parts` of its `text`. Records come in order. @throws Fault */
  rewrite?(index: number, text: Buffer, parts: Parts, script: ScriptWriter): void;
}

/** The fields of rules that read no text. */
function namedFields({ ruleColumns = [] }: Reading): string[] {
  return ruleColumns[0]?.isText ? [] : ruleColumns.map(({ name }) => name);
}

/** Any of these will do in place of the columns. */
export function alternativesOf(reading: Reading): string[] {
  return reading.when ? [reading.when] : namedFields(reading);
}

/**
 * A file of patterns may have the word "when" too. It holds rules if what stands under that is plainly a query.
 * The colon of `(?i:`, a timestamp or a URL is no field's.
 */
export const seemsQuery = (text: string): boolean =>
  /[\s)"](?:AND|OR)[\s("]|^[\s(]*NOT[\s(]|:(?<=[\p{L}"]\d*:)(?<!\(\?[\w-]*:|\dT\d\d:)(?!\/\/)[\p{L}\d"(/]|^\/.+\/\w*$/u.test(
    text,
  );

export function hasName(record: unknown, name: string, { ruleColumns }: Reading): boolean {
  return ruleColumns ? hasField(record, name) : fieldOf(record, name) !== undefined;
}

/** Whether the record has that one of the columns, or what will do for it. */
export function hasColumn(record: unknown, column: string, reading: Reading): boolean {
  return [column, ...alternativesOf(reading)].some((name) => hasName(record, name, reading));
}

/** For a file that lacks the column. */
export function adviceOnColumn({ side, ruleColumns }: Reading): string {
  const otherwise =
    side === 'patterns'
      ? ', or with --when-column if it holds rules'
      : ruleColumns && ', or give a field to each word of the rules, as in Payee:(a OR b)';
  return `name it with ${FLAGS[side].column}${otherwise ?? ''}`;
}

/** For a message: the fields of rules of which a file has none, where no text is needed. */
export function fieldsOfRules(reading: Reading): string | undefined {
  const alternatives = namedFields(reading);
  if (alternatives.length === 0) return undefined;
  const names = alternatives.slice(0, 5).map((name) => JSON.stringify(name));
  return `${names.join(', ')}${alternatives.length > names.length ? ' and others' : ''}`;
}

/** The name under which a field is kept: the ones with a meaning may come in any letter case. */
export function canonical({ columns, side }: Reading, name: string): string {
  const lower = name.toLowerCase();
  const own =
    lower === 'id' ||
    lower === 'flags' ||
    lower === 'literal' ||
    (lower === 'replacement' && side === 'patterns');
  return columns.find((column) => column.toLowerCase() === lower) ?? (own ? lower : name);
}

/** Whether `bytes[start .. end)` is all white space. */
export function isBlank(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= 0x80) return mayBeSpace(byte, bytes[at + 1]) && !/\S/.test(bytes.toString('utf8', at, end));
    if (byte !== 0x20 && (byte < 9 || byte > 13)) return false;
  }
  return true;
}
