import { visible } from '../common/display.js';
import { choice, type Invocation } from './arguments.js';
import { loadPatterns, readTexts } from './inputs.js';
import { Output } from './output.js';
import { say } from './terminal.js';

/** The documents are held in memory, and more of them would not change the picture. */
const MAX_LENGTH = 200e6;

export async function explainCommand(invocation: Invocation): Promise<void> {
  const { documents, flags } = invocation;
  const format = choice(flags, 'format', ['text', 'json', 'jsonl']) ?? 'text';
  const set = await loadPatterns(invocation);
  const [texts, complete] =
    documents.length > 0 ? await readTexts(documents, flags, MAX_LENGTH) : [undefined, true];
  if (!complete) say(`resieve: only the first ${texts?.length} documents are measured`);
  const plan = set.explain(texts);
  const output = new Output(flags.output);
  await output.write(`${format === 'text' ? plan : visible(JSON.stringify(plan))}\n`);
  await output.finish();
}
