// The fields that a set's rules read in the command's documents.
import { counted } from '../common/display.js';
import { nearest } from '../common/options.js';
import { columnsOf, documentPieces } from '../io/document-pieces.js';
import { nameOf } from '../io/input.js';
import { type Piece, Records, type RecordsRead } from '../io/records.js';
import { leavesAt } from '../rules/code.js';
import type { AnySet } from '../set/build-set.js';
import { RuleSet } from '../set/rules/rule-set.js';
import { type Column, sizeOfTexts } from '../text/field-batch.js';
import { hasField } from '../text/field-texts.js';
import type { Flags } from './arguments.js';
import { checkingFields, type FirstDocument } from './carried.js';
import { documentOptions, isLive } from './documents.js';
import { warn } from './terminal.js';

const MAX_NAMES_SHOWN = 20;
const MAX_HINT_DEPTH = 5;

/** Undefined for a set without rules. */
export function ruleColumnsFor(set: AnySet<unknown>, flags: Flags): Column[] | undefined {
  return set instanceof RuleSet ? set.runner.columnsFor(columnsOf({ text: flags.text })) : undefined;
}

/** The paths of a record's fields, as far as a hint needs them. */
function pathsIn(value: unknown, depth = MAX_HINT_DEPTH): string[] {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || depth === 0) return [];
  if (Array.isArray(value)) return pathsIn(value[0], depth - 1);
  return Object.entries(value).flatMap(([key, inner]) => {
    const paths = pathsIn(inner, depth - 1);
    return paths.length > 0 ? paths.map((path) => `${key}.${path}`) : key;
  });
}

function hintFor(name: string, { fields, format }: FirstDocument): string {
  const paths = pathsIn(fields);
  const twin = paths.find((path) => path.normalize() === name.normalize());
  if (twin) return 'one has that name with its accents spelled otherwise: convert both files to NFC';
  const dotted = name.replace(/\[(\d+)\]/g, '.$1');
  // Any two short names are two edits apart.
  const meant = hasField(fields, dotted)
    ? dotted
    : (nearest(name, paths, Math.min(2, name.length >> 1)) ??
      paths.find((path) => path.endsWith(`.${name}`)));
  if (meant) return `did you mean "${meant}"?`;
  const shown = paths.slice(0, MAX_NAMES_SHOWN).map((path) => JSON.stringify(path));
  const has = `the first has ${shown.join(', ') || 'none'}`;
  if (/^(?:\d+|[A-Z]|https?)$/.test(name)) return `put text that has a colon in quotes; ${has}`;
  const isPlain = format === 'lines' || format === 'file';
  return isPlain ? 'the input is read as plain text, and --input-format reads records' : has;
}

/** Passes the pieces of `paths` on, and reports a field that a rule names and no document has. A missing text is the reader's to report. */
export function checkingRuleFields(
  pieces: AsyncGenerator<Piece>,
  paths: readonly string[],
  { set, describe }: { set: AnySet<unknown>; describe(index: number): string },
  flags: Flags,
  isError: boolean,
): AsyncGenerator<Piece> {
  if (!(set instanceof RuleSet)) return pieces;
  const { code, roots, fields, leafFields } = set.runner.rules;
  const names = ruleColumnsFor(set, flags)?.flatMap(({ name, isText }) => (isText ? [] : name)) ?? [];
  const ruleWith = (name: string): string =>
    describe(
      roots.findIndex((root) => leavesAt(code, root).some((leaf) => fields[leafFields[leaf]] === name)),
    );
  return checkingFields(pieces, names, {
    has: hasField,
    isDecisive: ({ layout, reading }) =>
      layout.format === 'csv' && paths.length === 1 && reading.file === nameOf(paths[0]),
    isHasty: flags.quiet,
    isLive: paths.some(isLive),
    report(missing, count, first) {
      const subject = count === undefined ? 'no document' : `none of the first ${counted(count, 'document')}`;
      const reasons = missing.map(
        (name) => `${ruleWith(name)}: ${subject} has the field "${name}" (${hintFor(name, first)})`,
      );
      const fatal = isError && count === undefined && reasons.shift();
      for (const reason of reasons) warn(reason);
      if (fatal) throw new Error(`${fatal}: with --allow-missing-fields it matches nothing`);
    },
  });
}

/** The documents of the pieces, as rules read them. A malformed record ends them with its error. */
export async function* readForRules(
  paths: readonly string[],
  patterns: { set: AnySet<unknown>; describe(index: number): string },
  flags: Flags,
): AsyncGenerator<RecordsRead & { records: Records; size: number }> {
  const pieces = documentPieces(paths, {
    ...documentOptions(flags),
    ruleColumns: ruleColumnsFor(patterns.set, flags),
  });
  for await (const piece of checkingRuleFields(pieces, paths, patterns, flags, false)) {
    const records = new Records(piece);
    const read = records.read(Buffer.alloc(0));
    // A text costs memory even when it is short.
    yield { ...read, records, size: sizeOfTexts(read.batch) + 32 * read.count };
    if (read.error) throw read.error;
  }
}
