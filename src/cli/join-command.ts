import { joinAsync } from '../index.js';
import type { DocumentRecord } from '../io/index.js';
import { choice, commaSeparated, type Flags, type Invocation, UsageError } from './arguments.js';
import { csv, jsonLines } from './formats.js';
import { loadPatterns, openDocuments } from './inputs.js';
import { fieldOf, Layout } from './layout.js';
import { Output } from './output.js';
import { table } from './table.js';
import { Status, say } from './terminal.js';

const FORMATTERS = { table, jsonl: jsonLines, csv };

/** A table shows what it holds after this long, so that rare matches do not wait for the end. */
const TABLE_WAIT_MS = 1000;

/** A column that this many documents lack is probably misspelled. */
const DOCUMENTS_TO_FIND_COLUMN = 1000;

export async function joinCommand(invocation: Invocation): Promise<void> {
  const { flags } = invocation;
  const how = choice(flags, 'how', ['inner', 'left', 'right', 'full', 'semi', 'anti']);
  const detail = choice(flags, 'detail', ['count', 'first', 'all']);
  const format = choice(flags, 'format', ['table', 'jsonl', 'csv']);
  const workers = workersFrom(flags);
  if (flags.group && (how === 'semi' || how === 'anti'))
    throw new UsageError(`--how ${how} has no patterns to --group`);
  const documentColumns = commaSeparated(flags['document-columns']);
  const patternColumns = commaSeparated(flags['pattern-columns']);
  const source = openDocuments(documentPaths(invocation), flags);

  const status = new Status();
  const set = await loadPatterns(invocation);
  for (const name of patternColumns) {
    const known =
      ['id', 'flags', 'literal'].includes(name) ||
      set.patterns.some((record) => fieldOf(record, name) !== undefined);
    if (!known) throw new Error(`${invocation.patterns}: no pattern has the field "${name}"`);
  }
  const output = new Output(flags.output);
  const layout = new Layout({ documentColumns, patternColumns, detail, group: flags.group ?? false });
  const defaultFormat = output.isTerminal ? 'table' : /\.csv$/i.test(flags.output ?? '') ? 'csv' : 'jsonl';
  const formatter = FORMATTERS[format ?? defaultFormat](layout.names, output.isTerminal);
  const documents = documentColumns.length > 0 ? checkingColumns(source, documentColumns) : source;
  const { signal } = output;
  let rows = 0;
  const emit = (cells: unknown[] | undefined): Promise<unknown> | undefined => {
    if (!cells) return undefined;
    if (++rows === 1)
      setTimeout(() => output.write(formatter.flush())?.catch(() => {}), TABLE_WAIT_MS).unref();
    return output.write(formatter.row(cells));
  };
  try {
    const options = { how, detail, workers, signal, text: flags.text, onProgress: status.onProgress };
    for await (const row of joinAsync(documents, set, options)) {
      const waiting = emit(layout.push(row));
      if (waiting) await waiting;
    }
  } finally {
    // The rows before an error are true rows, and are shown.
    await emit(layout.flush());
    if (rows > 0) await output.write(formatter.flush());
    await output.drain();
  }
  await output.write(formatter.flush());
  await output.finish();
  status.summarize(rows, set.patterns.length);
}

function workersFrom({ workers = 'auto' }: Flags): number | 'auto' {
  if (workers === 'auto') return workers;
  if (!/^\d+$/.test(workers))
    throw new UsageError(`--workers must be a whole number or auto, not "${workers}"`);
  return Number(workers);
}

function documentPaths({ patterns, documents }: Invocation): readonly string[] {
  if (patterns !== undefined && documents.length === 0 && process.stdin.isTTY) {
    throw new UsageError('name the documents, or pipe them in');
  }
  const paths = documents.length > 0 ? documents : ['-'];
  if ([patterns, ...paths].filter((path) => path === '-').length > 1)
    throw new UsageError('standard input can be read only once');
  return paths;
}

/** Passes `documents` on. A column that none has is an error in a short input, and a warning in a long one. */
async function* checkingColumns(
  documents: AsyncIterable<DocumentRecord>,
  columns: readonly string[],
): AsyncGenerator<DocumentRecord> {
  let missing = columns.filter((name) => name !== 'id');
  let count = 0;
  for await (const document of documents) {
    missing = missing.filter((name) => fieldOf(document, name) === undefined);
    if (++count === DOCUMENTS_TO_FIND_COLUMN) {
      for (const name of missing.splice(0))
        say(`resieve: warning: none of the first ${count} documents has the field "${name}"`);
    }
    yield document;
  }
  if (count > 0 && missing.length > 0)
    throw new Error(`--document-columns: no document has the field "${missing[0]}"`);
}
