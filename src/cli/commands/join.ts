// `resieve join`
import { columnsOf, documentPieces } from '../../io/document-pieces.js';
import { fieldOf } from '../../io/formats/format.js';
import { HOWS, PICKS } from '../../join/joiner.js';
import { FileJoin, fileCrew } from '../../rows/file-join.js';
import { spellingFor } from '../../rows/formats.js';
import { carried, columnNames, type Shape } from '../../rows/shape.js';
import { asBuffer } from '../../text/batch.js';
import { checkWorkers, type Workers } from '../../threads/crew.js';
import { choice, commaSeparated, type Flags, type Invocation, refuse, UsageError } from '../arguments.js';
import { checkingFields, documentOptions, documentPaths, knownSize } from '../documents.js';
import { Output } from '../output/output.js';
import { type OutputFormat, printerFor } from '../output/printer.js';
import { isTerminal, outputExtension } from '../output/target.js';
import { loadPatterns, warnOfSurprises } from '../patterns.js';
import { Status, warn } from '../terminal.js';

/** With files of this size, threads start while the patterns are still being read. */
const LONG_JOB_BYTES = 32 << 20;

function workersFrom({ workers = 'auto' }: Flags): Workers {
  if (workers !== 'auto' && !/^\d+$/.test(workers))
    throw new UsageError(`--workers must be a whole number or auto, not "${workers}"`);
  const wanted = workers === 'auto' ? workers : Number(workers);
  checkWorkers(wanted);
  return wanted;
}

function formatFor(flags: Flags, terminal: boolean): OutputFormat {
  const extension = outputExtension(flags.output);
  const asked = choice<OutputFormat>(flags, 'format', ['table', 'jsonl', 'json', 'csv', 'tsv', 'lines']);
  if (asked || terminal) return asked ?? 'table';
  if (extension === 'json')
    warn(`${flags.output} gets JSON Lines, which is not one JSON value: --format json writes an array`);
  return extension === 'csv' ? 'csv' : extension === 'tsv' || extension === 'tab' ? 'tsv' : 'jsonl';
}

function shapeFor(flags: Flags, format: OutputFormat, terminal: boolean): Shape {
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
    format:
      flags.totals || flags.quiet ? undefined : format === 'table' || format === 'json' ? 'jsonl' : format,
    idField: flags.id ?? 'id',
    documentColumns: carried(commaSeparated(flags['document-columns'])),
    patternColumns: carried(commaSeparated(flags['pattern-columns'])),
    detail,
    group: flags.group ?? false,
    terminal: terminal && format !== 'table',
    colour,
  };
}

export async function joinCommand(invocation: Invocation): Promise<void> {
  const { flags } = invocation;
  const terminal = isTerminal(flags.output);
  const format = formatFor(flags, terminal);
  const shape = shapeFor(flags, format, terminal);
  const [paths, options] = [documentPaths(invocation), documentOptions(flags)];
  if (flags.quiet) refuse(flags, ['output'], 'has nothing to write with -q');
  const crew = fileCrew(workersFrom(flags));
  if (knownSize(paths) > LONG_JOB_BYTES) crew.hire();

  const patterns = await loadPatterns(invocation);
  const { set } = patterns;
  for (const name of shape.patternColumns) {
    const known =
      name === 'flags' ||
      name === 'literal' ||
      set.patterns.some((record) => fieldOf(record, name) !== undefined);
    if (!known)
      throw new Error(`${invocation.patterns.join(', ') || '-e'}: no pattern has the field "${name}"`);
  }
  warnOfSurprises(patterns);
  const output = await Output.open(invocation, paths);
  const join = new FileJoin(set, shape, crew);
  const rows = join.rows(
    checkingFields(documentPieces(paths, options), [shape.idField, ...shape.documentColumns]),
  );
  if (flags.quiet) {
    for await (const _ of rows) if (join.progress.rows > 0) break;
    process.exitCode = join.progress.rows > 0 ? 0 : 1;
    return;
  }

  const columns = flags.totals ? [...columnNames(shape).slice(1), 'documents'] : columnNames(shape);
  const spelling = spellingFor(
    format === 'csv' || format === 'tsv' ? format : 'jsonl',
    columns,
    shape.terminal,
  );
  const printer = printerFor(output, format, columns, spelling.header);
  const status = new Status(join.progress);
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
  if (flags.totals && join.totals.length > 0) {
    join.progress.rows = join.totals.length;
    const line = (total: number, index: number): string =>
      [...join.cellsOf(index), total].map((cell, column) => spelling.cell(column, cell)).join('') +
      spelling.end;
    await printer.print(Buffer.from(Array.from(join.totals, line).join('')));
  }
  await printer.end(true);
  await output.finish();
  status.summarize(set.patterns.length);
}
