// `resieve compile`
import { type Invocation, UsageError } from '../arguments.js';
import { Output } from '../output/output.js';
import { loadPatterns } from '../patterns.js';
import { warnOfSurprises } from '../surprises.js';

export async function compileCommand(invocation: Invocation): Promise<void> {
  const { documents, flags } = invocation;
  if (documents.length > 0)
    throw new UsageError('compile takes no documents: give typical ones with --sample FILE');
  if (flags.output === undefined) throw new UsageError('name the file to write with -o FILE');
  if (/\.gz$/i.test(flags.output))
    throw new UsageError('a saved set is not packed: give it a name without .gz');
  const patterns = await loadPatterns(invocation);
  warnOfSurprises(patterns);
  const output = await Output.open(invocation);
  if (output.isTerminal) throw new UsageError('a saved set is binary, and not for a terminal');
  await output.write(patterns.set.save());
  await output.finish();
}
