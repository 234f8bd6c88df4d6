// Holds back the first records of a file until one has the column, so that a wrong name gives an error and no rows.
import { type Fields, fieldOf } from './formats/fields.js';
import {
  adviceOnColumn,
  FLAGS,
  fieldsOfRules,
  hasColumn,
  type Reading,
  seemsQuery,
} from './formats/format.js';
import { fitOf, unwrapped } from './formats/json/wrapped.js';
import type { Warn } from './input.js';
import { InputError } from './input-error.js';
import { type Piece, Records } from './records.js';

/** After so many records without the column, or so long a wait for a live input, a warning says so. */
const MAX_HELD = 1000;
const MAX_WAIT_MS = 500;

async function comesInTime(next: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, MAX_WAIT_MS, false);
  });
  return Promise.race([late, next.then(Boolean, Boolean)]).finally(() => clearTimeout(timer));
}

/** The first record of a file. */
interface First {
  readonly piece: Piece;
  readonly start: number;
  readonly line: number;
  readonly names: readonly string[];
  readonly fit: number;
}

function lackOf(column: string, { piece, names }: First, others: string): string {
  const has = names.map((name) => JSON.stringify(name)).join(', ') || 'none';
  const { reading, layout } = piece;
  const flags = FLAGS[reading.side];
  const named = fieldsOfRules(reading);
  if (named) return `no record ${others} a field that the rules name: ${named} (the first has ${has})`;
  const otherwise = layout.format === 'jsonl' ? `, or give ${flags.format} lines to read whole lines` : '';
  return `no record ${others} the field "${column}" (the first has ${has}): ${adviceOnColumn(reading)}${otherwise}`;
}

/** The piece of a file's one record, with the records inside that, if it has such. */
function opened(first: First, warn: Warn): Piece | undefined {
  const { piece } = first;
  const isJson = piece.layout.format === 'json' || piece.layout.format === 'jsonl';
  const layout = isJson ? unwrapped(piece.bytes, first, piece.reading, warn) : undefined;
  return layout && { ...piece, layout };
}

function hasQuery({ when }: Reading, fields: Fields | undefined): boolean {
  const value = when && fieldOf(fields, when);
  return typeof value === 'string' && seemsQuery(value);
}

/** Whether a record that is alone so far is plainly one, and does not hold the true records. A log's line is. */
function isPlainRecord({ reading, layout }: Piece, fields: Fields): boolean {
  if (!reading.when) return layout.format === 'jsonl';
  const isListed = layout.format === 'json' && layout.isListed;
  if (isListed && !Object.values(fields).some(Array.isArray)) return true;
  const when = fieldOf(fields, reading.when);
  return ['all', 'any', 'not', 'field'].some((key) => fieldOf(when, key));
}

/** Whether a first record that has what will do for the column may yet hold the true records. */
function mayWrap(first: First, fields: Fields): boolean {
  const fitsInPart = first.fit > 0 && first.fit < Infinity;
  return fitsInPart && !isPlainRecord(first.piece, fields) && opened(first, () => {}) !== undefined;
}

export async function* requiringColumns(pieces: AsyncGenerator<Piece>, warn: Warn): AsyncGenerator<Piece> {
  const held: Piece[] = [];
  let missing: readonly string[] | undefined;
  let first: First | undefined;
  let outer: Fields | undefined;
  let [count, flows, isReading] = [0, false, false];
  try {
    while (missing?.length !== 0) {
      const next = pieces.next();
      next.catch(() => {});
      isReading = true;
      if (first && missing && !flows && (count >= MAX_HELD || !(await comesInTime(next)))) {
        flows = count > 1 || !opened(first, () => {});
        if (flows) warn(first.line, lackOf(missing[0], first, 'so far has'));
      }
      if (flows || !first) yield* held.splice(0);
      const { done, value } = await next;
      isReading = false;
      if (done) break;
      const piece: Piece = { ...value, bytes: Buffer.from(value.bytes) };
      const records = new Records(piece);
      held.push(piece);
      missing ??= piece.reading.columns;
      for (let index = 0; index < records.view.count && missing.length > 0; index++, count++) {
        const fields = records.fields(index);
        first ??= {
          piece,
          start: records.view.startOf(index),
          line: records.lineOf(index),
          names: Object.keys(fields),
          fit: fitOf([fields], piece.reading),
        };
        if (count === 0 && records.view.count === 1 && mayWrap(first, fields)) outer = fields;
        else
          missing = missing.filter(
            (column) => ![fields, outer].some((own) => hasColumn(own, column, piece.reading)),
          );
      }
    }
    if (first && missing?.length && hasQuery(first.piece.reading, outer))
      warn(
        undefined,
        'it is one object with a query, so it is read as a rule: say so with --when-column, or give --pattern-column pattern if it holds patterns',
      );
    else if (first && missing?.length) {
      const inner = count === 1 && !flows ? opened(first, warn) : undefined;
      const { reading } = first.piece;
      if (inner) held[held.indexOf(first.piece)] = inner;
      else if (!fieldsOfRules(reading))
        throw new InputError(reading.file, first.line, lackOf(missing[0], first, 'has'));
      // Another file may have them.
      else if (!flows) warn(first.line, lackOf(missing[0], first, 'has'));
    }
    yield* held.splice(0);
    yield* pieces;
  } finally {
    // It would wait behind a read that is under way.
    const closing = pieces.return(undefined);
    await (isReading ? void closing.catch(() => {}) : closing);
  }
}
