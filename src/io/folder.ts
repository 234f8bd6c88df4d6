// Lists the files of a folder, and says what it leaves out.
import { isUtf8 } from 'node:buffer';
import { type BigIntStats, lstatSync, readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isSameFile, statsOf } from './bytes/raw.js';
import type { FilePath, Warn } from './input.js';
import { InputError, inputErrorFor } from './input-error.js';

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw inputErrorFor(path, error);
  }
}

export interface FolderFile {
  /** Its path in the folder, with slashes. */
  readonly id: string;
  readonly path: FilePath;
}

/** Those of a run, which a folder may hold: the one that is being written, and the one whose place that will take. */
export interface OutputFiles {
  readonly written?: BigIntStats;
  readonly replaced?: BigIntStats;
}

const EXAMPLES = 3;

/** Files that have one thing in common, to be told in one warning. */
export class Remark {
  private count = 0;
  private readonly examples: string[] = [];

  /** `what` follows "1 file is" or "2 files are". */
  constructor(
    private readonly what: string,
    private readonly advice = '',
  ) {}

  add(example: string, files = 1): void {
    this.count += files;
    if (files > 0 && this.examples.length <= EXAMPLES) this.examples.push(example);
  }

  tell(warn: Warn): void {
    const { count, examples } = this;
    if (count === 0) return;
    const shown = examples.map((name, i) => (i < EXAMPLES ? name : '…')).join(', ');
    warn(
      undefined,
      `${count} ${count === 1 ? 'file is' : 'files are'} ${this.what} (${shown})${this.advice}`,
    );
  }
}

const DOT = 0x2e;

const below = (folder: Buffer, name: Buffer): Buffer => Buffer.concat([folder, Buffer.from(sep), name]);

/** Bytes that are not UTF-8 are spelled out, so that two such names differ. */
function shown(name: Buffer): string {
  if (isUtf8(name)) return name.toString();
  return name.toString('latin1').replace(/[\x80-\xff]/g, (char) => `\\x${char.charCodeAt(0).toString(16)}`);
}

/** Links are not followed, and what cannot be listed counts as one. */
function countFiles(path: Buffer): number {
  try {
    if (!lstatSync(path).isDirectory()) return 1;
    return readdirSync(path, 'buffer').reduce((sum, name) => sum + countFiles(below(path, name)), 0);
  } catch {
    return 1;
  }
}

function isLink(path: Buffer): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** The files below `root` by name, with an error for each that cannot be reached. */
export function* filesIn(
  root: string,
  warn: Warn,
  output: OutputFiles = {},
): Generator<FolderFile | InputError> {
  const remarks = {
    hidden: new Remark(
      'left out for a name that starts with a dot',
      ': a file or folder that is named is read',
    ),
    special: new Remark('left out as a pipe, a socket or a device'),
    output: new Remark('left out as the output of this run'),
    renamed: new Remark('named in an encoding other than UTF-8, and read under a name with escapes'),
  };

  function* walk(
    path: Buffer,
    id: string,
    ancestors: readonly BigIntStats[],
  ): Generator<FolderFile | InputError> {
    // After a link, `..` cannot be taken out by the path's text alone.
    const name = root.split(sep).includes('..')
      ? root + (root.endsWith(sep) ? '' : sep) + id
      : join(root, id);
    let stats: BigIntStats;
    let entries: [string, Buffer][] = [];
    try {
      stats = statSync(path, { bigint: true });
      // A link back to a folder above leads only to files that are read anyway.
      if (stats.isDirectory() && !ancestors.some((other) => isSameFile(other, stats)))
        entries = readdirSync(path, 'buffer').map((entry) => [shown(entry), entry]);
    } catch (error) {
      const failure = inputErrorFor(name, error);
      const leadsNowhere = isLink(path) && (error as NodeJS.ErrnoException).code === 'ENOENT';
      return yield leadsNowhere
        ? new InputError(name, undefined, 'it is a link that leads nowhere')
        : failure;
    }
    for (const [text, entry] of entries.sort(([a], [b]) => (a < b ? -1 : 1))) {
      const [inner, innerId] = [below(path, entry), id ? `${id}/${text}` : text];
      if (entry[0] !== DOT) yield* walk(inner, innerId, [...ancestors, stats]);
      else if (!isSameFile(statsOf(inner), output.written)) remarks.hidden.add(innerId, countFiles(inner));
    }
    if (stats.isDirectory()) return;
    if (isSameFile(stats, output.replaced))
      throw new InputError(
        name,
        undefined,
        'it is an input, which --output would destroy: choose another name',
      );
    if (!stats.isFile()) remarks.special.add(id);
    else if (isSameFile(stats, output.written)) remarks.output.add(id);
    else if (isUtf8(path)) yield { id, path: name };
    else {
      remarks.renamed.add(id);
      yield { id, path: { name, bytes: path } };
    }
  }

  yield* walk(Buffer.from(root), '', []);
  for (const remark of Object.values(remarks)) remark.tell(warn);
}
