import { parentPort, workerData } from 'node:worker_threads';
import { recompile } from '../set/build-set.js';
import { evaluate } from '../join/outcome.js';
import { pack, type Request, type Setup } from '../join/protocol.js';

const { recipe, question }: Setup = workerData;
const set = recompile(recipe);
const needsOffsets = question.detail === 'first' || question.detail === 'all';

parentPort?.on('message', ({ buffer, lengths, strings }: Request) => {
  let start = 0;
  const outcomes = lengths.map((length, i) => {
    const bytes = Buffer.from(buffer, start, length);
    start += length;
    return evaluate(set, needsOffsets && strings[i] ? bytes.toString() : bytes, question);
  });
  parentPort?.postMessage(pack(outcomes, question));
});
