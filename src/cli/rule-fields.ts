// The fields that a set's rules read in the command's documents.
import { nearest } from '../common/options.js';
import { columnsOf, documentPieces } from '../io/document-pieces.js';
import { type Piece, Records, type RecordsRead } from '../io/records.js';
import { leavesAt } from '../rules/code.js';
import type { AnySet } from '../set/build-set.js';
import { RuleSet } from '../set/rules/rule-set.js';
import { type Column, sizeOfTexts } from '../text/field-batch.js';
import { hasField } from '../text/field-texts.js';
import type { Flags } from './arguments.js';
import { checkingFields } from './carried.js';
import { documentOptions } from './documents.js';
import { warn } from './terminal.js';

const MAX_NAMES_SHOWN = 20;

/** Undefined for a set without rules. */
export function ruleColumnsFor(set: AnySet<unknown>, flags: Flags): Column[] | undefined {
  return set instanceof RuleSet ? set.runner.columnsFor(columnsOf({ text: flags.text })) : undefined;
}

/** Passes `pieces` on, and reports a field that a rule names and no document has. A missing text is the reader's to report. */
export function checkingRuleFields(
  pieces: AsyncGenerator<Piece>,
  { set, describe }: { set: AnySet<unknown>; describe(index: number): string },
  flags: Flags,
  isError: boolean,
): AsyncGenerator<Piece> {
  if (!(set instanceof RuleSet)) return pieces;
  const { code, roots, fields, leafFields } = set.runner.rules;
  const names = ruleColumnsFor(set, flags)?.flatMap(({ name, isText }) => (isText ? [] : name)) ?? [];
  const reasonFor = (name: string, others: readonly string[]): string => {
    const index = roots.findIndex((root) =>
      leavesAt(code, root).some((leaf) => fields[leafFields[leaf]] === name),
    );
    const meant = nearest(name, others, 2);
    const has = others.slice(0, MAX_NAMES_SHOWN).map((other) => JSON.stringify(other));
    const hint = meant ? `did you mean "${meant}"?` : `the first has ${has.join(', ') || 'none'}`;
    return `${describe(index)}: no document has the field "${name}" (${hint})`;
  };
  return checkingFields(pieces, names, hasField, (missing, others) => {
    for (const name of missing.slice(Number(isError))) warn(reasonFor(name, others));
    if (isError)
      throw new Error(`${reasonFor(missing[0], others)}: with --allow-missing-fields it matches nothing`);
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
  for await (const piece of checkingRuleFields(pieces, patterns, flags, false)) {
    const records = new Records(piece);
    const read = records.read(Buffer.alloc(0));
    // A text costs memory even when it is short.
    yield { ...read, records, size: sizeOfTexts(read.batch) + 32 * read.count };
    if (read.error) throw read.error;
  }
}
