// `resieve join`
import { columnsOf, documentPieces } from '../../io/document-pieces.js';
import { fieldOf } from '../../io/formats/format.js';
import { HOWS, PICKS } from '../../join/joiner.js';
import { FileJoin, fileCrew } from '../../rows/file-join.js';
import { spellingFor } from '../../rows/formats.js';
import { carried, columnNames, type RowFormat, type Shape } from '../../rows/shape.js';
import { checkWorkers, type Workers } from '../../threads/crew.js';
import { choice, commaSeparated, type Flags, type Invocation, refuse, UsageError } from '../arguments.js';
import { checkingFields, documentOptions, documentPaths, knownSize } from '../documents.js';
import { Output, outputExtension } from '../output.js';
import { loadPatterns, warnOfSurprises } from '../patterns.js';
import { Table } from '../table.js';
import { Status } from '../terminal.js';

/** A table shows what it holds after this long, so that rare matches do not wait for the end. */
const TABLE_WAIT_MS = 1000;

/** With files of this size, threads start while the patterns are still being read. */
const LONG_JOB_BYTES = 32 << 20;

type OutputFormat = RowFormat | 'table';

function workersFrom({ workers = 'auto' }: Flags): Workers {
  if (workers !== 'auto' && !/^\d+$/.test(workers))
    throw new UsageError(`--workers must be a whole number or auto, not "${workers}"`);
  const wanted = workers === 'auto' ? workers : Number(workers);
  checkWorkers(wanted);
  return wanted;
}

function formatFor(flags: Flags, terminal: boolean): OutputFormat {
  const extension = outputExtension(flags.output);
  const byName = extension === 'csv' ? 'csv' : extension === 'tsv' || extension === 'tab' ? 'tsv' : 'jsonl';
  return (
    choice<OutputFormat>(flags, 'format', ['table', 'jsonl', 'csv', 'tsv', 'lines']) ??
    (terminal ? 'table' : byName)
  );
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
    format: flags.totals || flags.quiet ? undefined : format === 'table' ? 'jsonl' : format,
    idField: flags.id ?? 'id',
    documentColumns: carried(commaSeparated(flags['document-columns'])),
    patternColumns: carried(commaSeparated(flags['pattern-columns'])),
    detail,
    group: flags.group ?? false,
    terminal: terminal && format !== 'table',
    colour,
  };
}

/** Writes rows below their header, which waits for the first of them or for the end. A table takes JSON Lines. */
class Printer {
  private readonly table: Table | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly output: Output,
    private header: string,
    columns: readonly string[] | undefined,
  ) {
    this.table = columns && new Table(columns, (output.isTerminal && process.stdout.columns) || Infinity);
  }

  async print(rows: Uint8Array | string): Promise<void> {
    const { table, output } = this;
    if (rows.length === 0) return;
    if (!table) await this.flush();
    else this.timer ??= setTimeout(() => this.flush().catch(() => {}), TABLE_WAIT_MS).unref();
    await output.write(table ? table.add(Buffer.from(rows).toString()) : rows);
  }

  flush(): Promise<void> {
    const text = this.table?.flush() ?? this.header;
    this.header = '';
    return this.output.write(text);
  }
}

export async function joinCommand(invocation: Invocation): Promise<void> {
  const { flags } = invocation;
  const terminal = (flags.output ?? '-') === '-' && process.stdout.isTTY === true;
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
  const output = await Output.open(invocation);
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
  const printer = new Printer(
    output,
    format === 'lines' ? '' : spelling.header,
    format === 'table' ? columns : undefined,
  );
  const status = new Status(join.progress);
  try {
    for await (const bytes of rows) {
      await printer.print(bytes);
      status.update();
    }
  } catch (error) {
    // The rows before an error are true rows, and are shown.
    if (shape.format && join.progress.rows > 0) await printer.flush();
    throw error;
  }
  if (flags.totals) {
    join.progress.rows = join.totals.length;
    const line = (total: number, index: number): string =>
      [...join.cellsOf(index), total].map((cell, column) => spelling.cell(column, cell)).join('') +
      spelling.end;
    await printer.print(Array.from(join.totals, line).join(''));
  }
  await printer.flush();
  await output.finish();
  status.summarize(set.patterns.length);
}
