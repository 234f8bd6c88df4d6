// The fields that a join carries into its rows.

import { namesIn } from '../io/formats/csv/cells.js';
import { type Fields, fieldOf } from '../io/formats/fields.js';
import { faultIn } from '../io/formats/format.js';
import { placed } from '../io/input.js';
import { type Piece, Records } from '../io/records.js';
import { DOCUMENTS_TO_FIND_FIELD } from '../text/missing-fields.js';
import { warn } from './terminal.js';

const COMMA = 0x2c;

/** A live input may take days to show that a field is missing, so a warning comes after this long. */
const LIVE_WAIT_MS = 2000;

/** The names in lists with commas. A name may hold a comma if it is in quotes, or if a record `has` it. */
export function namesFrom(lists: readonly string[] | undefined, has: (name: string) => boolean): string[] {
  const names = (lists ?? []).flatMap((list) => {
    const parts = list.split(',');
    const found: string[] = [];
    for (let start = 0, end = 0; start < parts.length; start = end) {
      const upTo = (last: number): string => parts.slice(start, last).join(',').trim();
      const isOne = (name: string): boolean => /^"(?:[^"]|"")*"$/.test(name) || has(name);
      for (end = parts.length; end > start + 1 && !isOne(upTo(end)); ) end--;
      found.push(/^".*"$/s.test(upTo(end)) && !has(upTo(end)) ? namesIn(upTo(end), COMMA)[0] : upTo(end));
    }
    return found;
  });
  return [...new Set(names)].filter(Boolean);
}

/** Whether `name` is the id's, which a row has already. Beside a field `id`, `ID` is another. */
export function namesId(name: string, records: () => readonly unknown[]): boolean {
  const hasBoth = (record: unknown): boolean =>
    [name, 'id'].every((key) => Object.hasOwn(Object(record), key));
  return name === 'id' || (name.toLowerCase() === 'id' && !records().some(hasBoth));
}

/** The first documents of a piece. A malformed one ends them, and is reported in its place among the rows. */
function* documentsOf(piece: Piece): Generator<Fields> {
  const records = new Records(piece);
  const sound = records.read(Buffer.alloc(0)).count;
  for (let index = 0; index < Math.min(sound, DOCUMENTS_TO_FIND_FIELD + 1); index++)
    yield piece.reading.ruleColumns ? records.fields(index) : records.document(index);
}

/** Reads the first piece, for the fields that it has. Gives its first documents, and all the pieces. */
export async function withFirstFields(
  pieces: AsyncGenerator<Piece>,
): Promise<[documents: () => readonly Fields[], pieces: AsyncGenerator<Piece>]> {
  const read: Piece[] = [];
  let first: Piece | undefined;
  while (!first) {
    const { done, value } = await pieces.next();
    if (done) break;
    const piece = { ...value, bytes: Buffer.from(value.bytes) };
    read.push(piece);
    if (new Records(piece).view.count > 0) first = piece;
  }
  let documents: Fields[] | undefined;
  const documentsOnce = (): Fields[] => {
    documents ??= first ? [...documentsOf(first)] : [];
    return documents;
  };
  async function* all(): AsyncGenerator<Piece> {
    yield* read.splice(0);
    yield* pieces;
  }
  return [documentsOnce, all()];
}

type Has = (document: Fields, name: string) => boolean;

/** Gives a function that sees each piece, and warns once of a file that lacks the field, if another has it. */
function watchFiles(name: string, hasIn: Has): (piece: Piece) => void {
  let [latest, lacking]: (Piece['reading'] | undefined)[] = [];
  let isFound = false;
  return (piece) => {
    if (piece.reading === latest || (isFound && lacking)) return;
    const { view } = new Records(piece);
    if (view.count === 0) return;
    latest = piece.reading;
    let has = false;
    // A malformed record is reported in its place among the rows.
    faultIn(() => {
      for (let index = 0; index < Math.min(view.count, DOCUMENTS_TO_FIND_FIELD) && !has; index++)
        has = hasIn(view.fields(index, false), name);
    });
    if (has) isFound = true;
    else lacking ??= latest;
    if (isFound && lacking)
      warn(
        placed(
          lacking.file,
          undefined,
          `its first documents lack the field "${name}", which another file has`,
        ),
      );
  };
}

export interface FirstDocument {
  readonly fields: Fields;
  readonly format: Piece['layout']['format'];
}

/** How a field is looked for, and what is done about those that no document has. */
export interface FieldCheck {
  readonly has: Has;
  /** Whether no later piece can have other fields. */
  isDecisive?(piece: Piece): boolean;
  /** Whether the job may end with any row, so that a warning cannot wait for later pieces. */
  readonly isHasty?: boolean;
  readonly isLive?: boolean;
  /** `count` documents lack them, or all if that is undefined. */
  report(names: readonly string[], count: number | undefined, first: FirstDocument): void;
}

const CARRIED: FieldCheck = {
  has: (document, name) => fieldOf(document, name) !== undefined,
  report(names, count) {
    if (count === undefined) throw new Error(`no document has the field "${names[0]}"`);
    for (const name of names) warn(`none of the first ${count} documents has the field "${name}"`);
  },
};

/** Passes `pieces` on, and reports the fields that no document has: at the end of a short input, or early in a long one. */
export async function* checkingFields(
  pieces: AsyncIterable<Piece>,
  names: readonly string[],
  check = CARRIED,
): AsyncGenerator<Piece> {
  let missing = [...names];
  const watchers = missing.map((name) => watchFiles(name, check.has));
  let [count, first]: [number, FirstDocument | undefined] = [0, undefined];
  let timer: NodeJS.Timeout | undefined;
  const report = (lacking: readonly string[], among?: number): void => {
    if (first && lacking.length > 0) check.report(lacking, among, first);
  };
  try {
    for await (const piece of pieces) {
      for (const watch of watchers) watch(piece);
      const isFirst = count === 0;
      for (const fields of missing.length > 0 ? documentsOf(piece) : []) {
        first ??= { fields, format: piece.layout.format };
        missing = missing.filter((name) => !check.has(fields, name));
        if (check.isDecisive?.(piece)) report(missing.splice(0));
        if (++count > DOCUMENTS_TO_FIND_FIELD) report(missing.splice(0), DOCUMENTS_TO_FIND_FIELD);
        if (missing.length === 0) break;
      }
      if (isFirst && check.isHasty) report(missing, count);
      else if (isFirst && first && check.isLive)
        timer = setTimeout(() => report(missing, count), LIVE_WAIT_MS).unref();
      yield piece;
    }
  } finally {
    clearTimeout(timer);
  }
  report(missing);
}
