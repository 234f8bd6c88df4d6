// `resieve replace`
import { isFolder } from '../../io/bytes/folder.js';
import { type Change, rewrite } from '../../io/rewrite.js';
import { fieldOf } from '../../patterns/spec.js';
import { Replacer } from '../../set/replace.js';
import { choice, type Invocation, refuse, UsageError } from '../arguments.js';
import { documentOptions, documentPaths } from '../documents.js';
import { Output } from '../output/output.js';
import { loadPatterns, warnOfSurprises } from '../patterns.js';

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
    if (path !== '-' && (await isFolder(path))) throw new UsageError(`${path} is a folder: name its files`);

  const patterns = await loadPatterns(invocation);
  const { runner, patterns: given } = patterns.set;
  const lacking = runner.catalog.data.firstIndices.find(
    (index) => typeof fieldOf(given[index], 'replacement') !== 'string',
  );
  if (flags.replacement === undefined && lacking !== undefined)
    throw new Error(
      `${patterns.describe(lacking)}: it has no text in a field "replacement": give it one, or give --replacement TEXT`,
    );
  warnOfSurprises(patterns);
  const replacer = new Replacer(runner.catalog, given, flags.replacement);
  const change: Change = (batch) => {
    runner.planFrom(batch);
    return replacer.applyToBatch(batch, runner.answer(batch, { pick: prefer, detail: 'all' }).copy());
  };
  const output = await Output.open(invocation, paths);
  for (const path of paths)
    for await (const bytes of rewrite(path, field, options, change)) await output.write(bytes);
  await output.finish();
}
