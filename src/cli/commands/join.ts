// `resieve join`

import { counted } from '../../common/display.js';
import { columnsOf, documentPieces } from '../../io/document-pieces.js';
import { fieldOf } from '../../io/formats/fields.js';
import type { Piece } from '../../io/records.js';
import { FileJoin } from '../../jobs/file-join.js';
import type { JoinStep } from '../../jobs/join-job.js';
import { HOWS, PICKS } from '../../join/joiner.js';
import type { Progress } from '../../join/types.js';
import { spellingFor } from '../../rows/formats.js';
import { columnNames, type Shape } from '../../rows/shape.js';
import { refusalFor } from '../../set/rules/rule-set.js';
import { asBuffer } from '../../text/batch.js';
import { choice, type Flags, type Invocation, refuse, UsageError } from '../arguments.js';
import { checkingFields, namesFrom, namesId, withFirstFields } from '../carried.js';
import { crewFor, documentOptions, documentPaths } from '../documents.js';
import { Output } from '../output/output.js';
import { type OutputFormat, printerFor } from '../output/printer.js';
import { isTerminal, outputExtension } from '../output/target.js';
import { loadPatterns } from '../patterns.js';
import { checkingRuleFields, ruleColumnsFor } from '../rule-fields.js';
import { warnOfSurprises, watchInput } from '../surprises.js';
import { Status, say, sized, warn } from '../terminal.js';

/** The fields that are carried depend on the records. */
type Frame = Omit<Shape, 'documentColumns' | 'patternColumns'>;

function formatFor(flags: Flags, terminal: boolean): OutputFormat {
  const extension = outputExtension(flags.output);
  const asked = choice<OutputFormat>(flags, 'format', ['table', 'jsonl', 'json', 'csv', 'tsv', 'lines']);
  if (asked || terminal) return asked ?? 'table';
  if (extension === 'json')
    warn(`${flags.output} gets JSON Lines, which is not one JSON value: --format json writes an array`);
  return extension === 'csv' ? 'csv' : extension === 'tsv' || extension === 'tab' ? 'tsv' : 'jsonl';
}

function frameFor(flags: Flags, format: OutputFormat, terminal: boolean): Frame {
  if (flags['invert-match']) refuse(flags, ['how'], 'and -v cannot both be given: -v is --how anti');
  if (flags.totals)
    refuse(
      flags,
      ['invert-match', 'how', 'detail', 'group', 'document-columns'],
      'has no meaning with --totals',
    );
  if (flags.totals && format === 'lines') throw new UsageError('--totals has no lines to show');
  if (format === 'lines')
    refuse(
      flags,
      ['detail', 'group', 'document-columns', 'pattern-columns'],
      'has no place in --format lines',
    );
  const asked = flags['invert-match'] ? 'anti' : (choice(flags, 'how', HOWS) ?? 'inner');
  if (flags.group && (asked === 'semi' || asked === 'anti'))
    throw new UsageError(`--how ${asked} has no patterns to --group`);
  const detail = choice(flags, 'detail', ['count', 'first', 'all', 'spans']);
  const colour = format === 'lines' && terminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const columns = columnsOf({ text: flags.text });
  return {
    kind: {
      how: flags.quiet && asked === 'inner' ? 'semi' : asked,
      pick: choice(flags, 'pick', PICKS) ?? 'all',
      detail: flags.quiet ? undefined : colour || detail === 'spans' ? 'all' : detail,
      fields: columns.length > 1 ? columns : [],
    },
    // The lines of a folder's files are told apart only as they are written.
    format:
      flags.totals || (flags.quiet && format !== 'lines')
        ? undefined
        : format === 'table' || format === 'json'
          ? 'jsonl'
          : format,
    idField: flags.id ?? 'id',
    detail,
    group: flags.group ?? false,
    terminal: terminal && format !== 'table',
    colour,
  };
}

function patternColumnsFor({ flags, patterns: paths }: Invocation, patterns: readonly unknown[]): string[] {
  const has = (name: string): boolean =>
    name === 'flags' || name === 'literal' || patterns.some((record) => fieldOf(record, name) !== undefined);
  const names = namesFrom(flags['pattern-columns'], has).filter((name) => !namesId(name, () => patterns));
  const column = flags['pattern-column'] ?? 'pattern';
  if (names.includes('pattern') && column.toLowerCase() !== 'pattern')
    warn(
      `the carried field "pattern" is the pattern, from "${column}": to carry another of that name, rename it`,
    );
  const unknown = names.find((name) => !has(name));
  if (unknown) throw new Error(`${paths.join(', ') || '-e'}: no pattern has the field "${unknown}"`);
  return names;
}

/** The documents' fields to carry, and their pieces, which are checked to have them. */
async function documentColumnsFor(
  { id = 'id', 'document-columns': lists }: Flags,
  given: AsyncGenerator<Piece>,
): Promise<[string[], AsyncGenerator<Piece>]> {
  const [first, pieces] = lists ? await withFirstFields(given) : [() => [], given];
  const has = (name: string): boolean => first().some((document) => fieldOf(document, name) !== undefined);
  // The field id is there already, unless another stands in its place.
  const names = namesFrom(lists, has).filter((name) => id !== 'id' || !namesId(name, first));
  const wanted = (id === 'id' ? names : [id, ...names]).filter((name) => name !== 'file' && name !== 'line');
  return [names, checkingFields(pieces, wanted)];
}

async function* watched(pieces: AsyncIterable<Piece>, watch: (piece: Piece) => void): AsyncGenerator<Piece> {
  for await (const piece of pieces) {
    watch(piece);
    yield piece;
  }
}

function describe({ documents, bytes, rows }: Progress): string {
  return `${counted(documents, 'document')} (${sized(bytes)}), ${counted(rows, 'row')}`;
}

async function print(
  join: FileJoin,
  rows: AsyncIterable<Uint8Array>,
  output: Output,
  format: OutputFormat,
): Promise<void> {
  const { shape, totals, progress } = join;
  const columns = shape.format ? columnNames(shape) : [...columnNames(shape).slice(1), 'documents'];
  const spelling = spellingFor(
    format === 'csv' || format === 'tsv' ? format : 'jsonl',
    columns,
    shape.terminal,
  );
  const printer = printerFor(output, format, columns, spelling.header);
  const status = new Status(() => describe(progress));
  try {
    for await (const bytes of rows) {
      if (bytes.length > 0) await printer.print(asBuffer(bytes));
      status.update();
    }
  } catch (error) {
    // The rows before an error are true rows, and are shown.
    await printer.end(false);
    throw error;
  }
  if (!shape.format && totals.length > 0) {
    progress.rows = totals.length;
    const line = (total: number, index: number): string =>
      [...join.cellsOf(index), total].map((cell, column) => spelling.cell(column, cell)).join('') +
      spelling.end;
    await printer.print(Buffer.from(Array.from(totals, line).join('')));
  }
  await printer.end(true);
  await output.finish();
  status.summarize(totals.length);
}

export async function joinCommand(invocation: Invocation): Promise<void> {
  const { flags } = invocation;
  const terminal = isTerminal(flags.output);
  const format = formatFor(flags, terminal);
  const frame = frameFor(flags, format, terminal);
  const [paths, options] = [documentPaths(invocation), documentOptions(flags)];
  if (flags.quiet) refuse(flags, ['output'], 'has nothing to write with -q');
  const crew = crewFor<JoinStep>(flags, paths);

  const patterns = await loadPatterns(invocation);
  const patternColumns = patternColumnsFor(invocation, patterns.set.patterns);
  const ruleColumns = ruleColumnsFor(patterns.set, flags);
  if (ruleColumns && frame.kind.pick === 'longest') throw refusalFor('--pick longest');
  warnOfSurprises(patterns);
  const output = flags.quiet ? undefined : await Output.open(invocation, paths);
  const read = documentPieces(paths, {
    ...options,
    ruleColumns,
    expectsFields: flags.text !== undefined,
    blankLines: format === 'lines',
    output: output?.files,
    onUnreadable({ message }) {
      say(`resieve: ${message}`);
      process.exitCode = 2;
    },
  });
  const watch = watchInput(patterns, format === 'lines' ? 'grep' : 'rows');
  const checked = checkingRuleFields(
    watched(read, watch),
    paths,
    patterns,
    flags,
    !flags['allow-missing-fields'],
  );
  const [documentColumns, pieces] = await documentColumnsFor(flags, checked);
  const join = new FileJoin(patterns.set, { ...frame, documentColumns, patternColumns }, crew);
  const rows = join.rows(pieces, options.onWarning);
  if (output) return print(join, rows, output, format);
  for await (const _ of rows) if (join.progress.rows > 0) break;
  // As in grep, a row answers the question, whatever else could not be read.
  process.exitCode = join.progress.rows > 0 ? 0 : (process.exitCode ?? 1);
}
