import { abbreviate } from '../common/display.js';
import { compile, type PatternSet, type Text } from '../index.js';
import {
  type DocumentRecord,
  FORMATS,
  lineOf,
  type PatternRecord,
  readDocuments,
  readPatterns,
} from '../io/index.js';
import { choice, type Flags, type Invocation, UsageError } from './arguments.js';
import { say } from './terminal.js';

/** More than the planner reads. */
const SAMPLE_LENGTH = 8 << 20;

/** Several faults, each with its line. */
export class Faults extends Error {
  constructor(readonly lines: readonly string[]) {
    super(lines.join('\n'));
  }
}

export function openDocuments(paths: readonly string[], flags: Flags): AsyncGenerator<DocumentRecord> {
  return readDocuments(paths, {
    text: flags.text,
    format: choice(flags, 'input-format', FORMATS),
    encoding: flags.encoding,
  });
}

/** The texts of the first documents, up to about `length` in all, and whether that is all of them. */
export async function readTexts(
  paths: readonly string[],
  flags: Flags,
  length: number,
): Promise<[Text[], boolean]> {
  const texts: Text[] = [];
  let total = 0;
  for await (const document of openDocuments(paths, flags)) {
    if (total > length) return [texts, false];
    const text = document[flags.text ?? 'text'] as Text | null;
    if (text === null) continue;
    texts.push(text);
    // A text costs memory even when it is short.
    total += text.length + 32;
  }
  return [texts, true];
}

/** Reads and compiles the patterns. A bad one is reported by its file and line. */
export async function loadPatterns({
  patterns: path,
  flags,
}: Invocation): Promise<PatternSet<PatternRecord>> {
  if (path === undefined) throw new UsageError('the file of patterns is missing');
  const anchor = choice(flags, 'anchor', ['unanchored', 'start', 'both']);
  const skip = choice(flags, 'on-invalid', ['throw', 'skip']) === 'skip';
  const format = choice(flags, 'pattern-format', FORMATS);
  const records = await readPatterns(path, {
    format,
    encoding: flags.encoding,
    column: flags['pattern-column'],
  });
  if (records.length === 0) say(`resieve: warning: ${path} has no patterns`);
  if (flags.literal) for (const record of records) record.literal ??= true;
  const [sample] = flags.sample === undefined ? [] : await readTexts([flags.sample], flags, SAMPLE_LENGTH);
  const set = compile(records, {
    flags: flags.flags,
    anchor,
    backtracking: flags.backtracking,
    onInvalid: 'skip',
    sample,
  });
  const lines = set.problems.map(({ index, source, message }) => {
    const reason = message
      .replace(/backtracking: true/, '--backtracking')
      .replace("anchor: 'start'", '--anchor start');
    return `${path === '-' ? 'standard input' : path}, line ${lineOf(records[index])}: /${abbreviate(source)}/: ${reason}`;
  });
  if (lines.length > 0 && !skip) throw new Faults([...lines, '--on-invalid skip runs the other patterns']);
  for (const line of lines) say(`resieve: skipped ${line}`);
  return set;
}
