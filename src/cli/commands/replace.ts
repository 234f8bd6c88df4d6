// `resieve replace`

import { counted } from '../../common/display.js';
import { isFolder } from '../../io/folder.js';
import { FORMAT_BYTES, seemingFormat } from '../../io/formats/detect.js';
import { isBlank } from '../../io/formats/format.js';
import { placed } from '../../io/input.js';
import { InputError } from '../../io/input-error.js';
import type { Piece } from '../../io/records.js';
import { replaceInFiles } from '../../jobs/file-replace.js';
import type { ReplaceStep } from '../../jobs/replace-job.js';
import { fieldOf } from '../../patterns/spec.js';
import { RuleSet, refusalFor } from '../../set/rules/rule-set.js';
import { escapeSlips, replacementSlips } from '../../set/slips.js';
import { choice, type Flags, type Invocation, refuse, UsageError } from '../arguments.js';
import { crewFor, documentOptions, documentPaths } from '../documents.js';
import { Output } from '../output/output.js';
import { loadPatterns, type Patterns } from '../patterns.js';
import { warnOfPatterns, warnOfSurprises, watchInput } from '../surprises.js';
import { Status, warn } from '../terminal.js';

const FORMAT_NAMES = { jsonl: 'JSON Lines', json: 'JSON', csv: 'a table', tsv: 'a table', mediawiki: 'XML' };

function checkReplacements(patterns: Patterns, replacement: string | undefined): void {
  const { runner, patterns: given } = patterns.set;
  const lacking = runner.catalog.data.firstIndices.find(
    (index) => typeof fieldOf(given[index], 'replacement') !== 'string',
  );
  if (replacement === undefined && lacking !== undefined)
    throw new Error(
      `${patterns.describe(lacking)}: it has no text in a field "replacement": name its column so, or give --replacement TEXT`,
    );
  const slips = [replacementSlips, escapeSlips].flatMap((find) => find(runner.catalog, given, replacement));
  if (replacement === undefined) warnOfPatterns(patterns, slips);
  else for (const { message } of slips) warn(`--replacement: ${message}`);
}

/** Sees whether each file is what the flags take it for, unless they say so outright. */
function formatChecker(flags: Flags, { set }: Patterns): (piece: Piece) => void {
  const newTexts =
    flags.replacement ?? set.patterns.map((pattern) => fieldOf(pattern, 'replacement')).join('');
  let file: { reading: Piece['reading']; start: Buffer[]; isSettled: boolean } | undefined;
  return ({ reading, bytes, layout }) => {
    if (flags['input-format'] || layout.format !== 'lines' || isBlank(bytes, 0, bytes.length)) return;
    if (file?.reading !== reading) file = { reading, start: [], isSettled: false };
    if (file.isSettled) return;
    // Blank lines at the start do not count.
    file.start.push(Buffer.from(bytes.subarray(0, 2 * FORMAT_BYTES)));
    if (flags.text)
      throw new InputError(
        reading.file,
        undefined,
        `it is read as lines, which have no field "${flags.text[0]}": name its format with --input-format, or leave out --text`,
      );
    const format = seemingFormat(reading.file, Buffer.concat(file.start), newTexts);
    // A table shows by its second line, which may come in a piece of its own.
    file.isSettled = format !== undefined || file.start.length === 2;
    if (format && format !== 'lines')
      warn(
        placed(
          reading.file,
          undefined,
          `it looks like ${FORMAT_NAMES[format]}, but is rewritten as plain lines, which can break it and miss escaped text: name a field with --text, or give --input-format lines`,
        ),
      );
  };
}

export async function replaceCommand(invocation: Invocation): Promise<void> {
  const { flags } = invocation;
  refuse(
    flags,
    ['how', 'invert-match', 'pick', 'detail', 'group', 'totals', 'quiet', 'format'],
    'has no meaning for replace',
  );
  const [field, other] = flags.text ?? [];
  if (other !== undefined)
    throw new UsageError('replace rewrites one field: for another, pipe its output into a second run');
  if (field === undefined && (flags['input-format'] ?? 'lines') !== 'lines')
    throw new UsageError('name the field to rewrite with --text');
  const prefer = choice(flags, 'prefer', ['longest', 'order']) ?? 'longest';
  const [paths, options] = [documentPaths(invocation), documentOptions(flags)];
  for (const path of paths)
    if (path !== '-' && isFolder(path)) throw new UsageError(`${path} is a folder: name its files`);
  const crew = crewFor<ReplaceStep>(flags, paths);

  const patterns = await loadPatterns(invocation);
  const { set } = patterns;
  if (set instanceof RuleSet) throw refusalFor('replace');
  const { replacement } = flags;
  checkReplacements(patterns, replacement);
  warnOfSurprises(patterns);
  const watchers = [formatChecker(flags, patterns), watchInput(patterns, 'replace')];
  const output = await Output.open(invocation, paths);
  const counts = { documents: 0, withoutText: 0, replacements: 0 };
  const status = new Status(
    () =>
      `${counted(counts.documents, field ? 'record' : 'line')}, ${counted(counts.replacements, 'replacement')}`,
  );
  const results = replaceInFiles(paths, set, crew, {
    ...options,
    format: field === undefined ? 'lines' : options.format,
    expectsFields: field !== undefined,
    replacement,
    prefer,
    counts,
    onPiece(piece) {
      for (const watch of watchers) watch(piece);
    },
  });
  for await (const bytes of results) {
    await output.write(bytes);
    // Its own last line may be unfinished there.
    if (!output.isTerminal) status.update();
  }
  await output.finish();
  if (counts.withoutText > 0)
    warn(
      `${counted(counts.withoutText, 'record')} ${counts.withoutText === 1 ? 'has' : 'have'} no text in "${field}", so nothing is replaced there`,
    );
  status.summarize(patterns.set.patterns.length);
}
