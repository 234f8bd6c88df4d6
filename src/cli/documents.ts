// The documents that a command is given.
import type { Text } from '../common/types.js';
import { statsOf } from '../io/bytes/raw.js';
import { type DocumentOptions, documentPieces } from '../io/document-pieces.js';
import { warnersFor } from '../io/input.js';
import { FORMATS, type ReadOptions } from '../io/options.js';
import { Records } from '../io/records.js';
import { type PieceCrew, pieceCrew } from '../jobs/dispatch.js';
import { checkWorkers } from '../threads/crew.js';
import { choice, type Flags, type Invocation, UsageError } from './arguments.js';
import { STDIN } from './output/target.js';
import { ending, warn } from './terminal.js';

export function readOptions(flags: Flags): ReadOptions {
  return {
    encoding: flags.encoding,
    header: !flags['no-header'],
    quotes: choice(flags, 'quotes', ['csv', 'text']),
    onWarning: ({ message }) => warn(message),
  };
}

export function documentOptions(flags: Flags): DocumentOptions {
  if (flags['input-format'] === 'lines' && flags.text?.some((name) => name !== 'text'))
    warn('with --input-format lines each whole line is the text, and --text chooses no field in it');
  const format = choice(flags, 'input-format', FORMATS);
  return { ...readOptions(flags), text: flags.text, format, stop: ending.signal };
}

const drainsStandardInput = (path: string): boolean =>
  path === '-' || (/^\/dev\/stdin$|^\/(?:dev|proc\/self)\/fd\/0$/.test(path) && !statsOf(STDIN)?.isFile());

/** Whether it is a pipe or the like, whose end may be far off however little it holds. */
export function isLive(path: string): boolean {
  const stats = statsOf(path === '-' ? STDIN : path);
  return !stats?.isFile() && !stats?.isDirectory();
}

export function requireOneReader({ patterns, documents, flags }: Invocation): void {
  if ([...patterns, ...documents, flags.sample ?? ''].filter(drainsStandardInput).length > 1)
    throw new UsageError('standard input can be read only once');
}

export function documentPaths(invocation: Invocation): readonly string[] {
  const { patterns, documents, flags } = invocation;
  if ((patterns.length > 0 || flags.regexp || flags.when) && documents.length === 0 && process.stdin.isTTY)
    throw new UsageError('name the documents, or pipe them in');
  const paths = documents.length > 0 ? documents : ['-'];
  requireOneReader({ ...invocation, documents: paths });
  return paths;
}

/** The threads for a job on `paths`. Those that are not there are reported when they are read. */
export function crewFor<Step>({ workers = 'auto' }: Flags, paths: readonly string[]): PieceCrew<Step> {
  if (workers !== 'auto' && !/^\d+$/.test(workers))
    throw new UsageError(`--workers must be a whole number or auto, not "${workers}"`);
  const wanted = workers === 'auto' ? workers : Number(workers);
  checkWorkers(wanted);
  const size = paths.reduce((sum, path) => sum + Number(statsOf(path === '-' ? STDIN : path)?.size ?? 0), 0);
  return pieceCrew<Step>(wanted, size);
}

/** The texts of the first documents, up to about `length` in all, and whether that is all of them. */
export async function readTexts(
  paths: readonly string[],
  flags: Flags,
  length: number,
): Promise<[Text[], boolean]> {
  const texts: Text[] = [];
  let total = 0;
  const options = documentOptions(flags);
  const warnerOf = warnersFor(options.onWarning);
  for await (const piece of documentPieces(paths, options)) {
    const records = new Records(piece, warnerOf(piece.reading.file));
    for (let index = 0; index < records.view.count; index++) {
      const document = records.document(index);
      if (total > length) return [texts, false];
      for (const field of flags.text ?? ['text']) {
        const text = document[field] as Text | null;
        if (text !== null) texts.push(text);
        // A text costs memory even when it is short.
        total += (text?.length ?? 0) + 32;
      }
    }
  }
  return [texts, true];
}
