import { type CompileOptions, compile, type Pattern, type PatternSet } from '../index.js';

// `resieve serve` matches for another program, such as the Spark front end, over its standard streams.
// Each message is a length and then that many bytes; numbers are 32 bits, little-endian and signed.
// A request is read whole before its reply is written, so a client that takes turns cannot deadlock.
//
//   first request   JSON: Setup
//   first reply     JSON: { "problems": [{ index, source, message }] }
//   later requests  n, then n lengths (-1 for a null text), then the texts end to end
//   later replies   n counts, then that many pattern indices for each text in turn
//
// It ends when its input does, so it does not outlive its client.

const PROTOCOL = 1;

interface Setup {
  readonly protocol: number;
  /** A null pattern matches nothing. */
  readonly patterns: readonly (Pattern | null)[];
  readonly options: CompileOptions;
  /** Whether to stop at a text's first match. Its reply is then one index, 0, or none. */
  readonly any: boolean;
}

const MATCHES_NOTHING = '[^\\x00-\\x{10ffff}]';

export async function serveCommand(): Promise<void> {
  let answer: ((request: Buffer) => Buffer) | undefined;
  for await (const request of messages(process.stdin)) {
    if (answer) await send(answer(request));
    else {
      const { protocol, patterns, options, any }: Setup = JSON.parse(request.toString());
      if (protocol !== PROTOCOL)
        throw new Error(
          `the client speaks protocol ${protocol} and this resieve ${PROTOCOL}: install matching versions`,
        );
      const set = compile(
        patterns.map((pattern) => pattern ?? { pattern: MATCHES_NOTHING }),
        { ...options, onInvalid: 'skip' },
      );
      await send(Buffer.from(JSON.stringify({ problems: set.problems })));
      answer = (batch) => matchBatch(set, batch, any);
    }
  }
}

function matchBatch(set: PatternSet<Pattern>, batch: Buffer, any: boolean): Buffer {
  const count = batch.readInt32LE(0);
  const numbers = new Array<number>(count).fill(0);
  let start = 4 + 4 * count;
  for (let i = 0; i < count; i++) {
    const length = batch.readInt32LE(4 + 4 * i);
    if (length < 0) continue;
    if (start + length > batch.length) throw new Error('a request is shorter than its texts');
    const text = batch.subarray(start, start + length);
    start += length;
    const found = any ? (set.test(text) ? [0] : []) : set.match(text);
    numbers[i] = found.length;
    for (const pattern of found) numbers.push(pattern);
  }
  const reply = Buffer.allocUnsafe(4 * numbers.length);
  for (let i = 0; i < numbers.length; i++) reply.writeInt32LE(numbers[i], 4 * i);
  return reply;
}

function send(message: Buffer): Promise<void> {
  const length = Buffer.alloc(4);
  length.writeInt32LE(message.length);
  return new Promise((resolve, reject) => {
    process.stdout.write(Buffer.concat([length, message]), (error) => (error ? reject(error) : resolve()));
  });
}

async function* messages(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let part = Buffer.allocUnsafe(4);
  let filled = 0;
  let isLength = true;
  for await (const chunk of stream) {
    for (let at = 0; at < chunk.length; ) {
      const copied = chunk.copy(part, filled, at);
      at += copied;
      filled += copied;
      if (filled < part.length) break;
      if (!isLength) yield part;
      part = Buffer.allocUnsafe(isLength ? part.readInt32LE() : 4);
      filled = 0;
      isLength = !isLength;
    }
  }
  if (filled > 0 || !isLength) throw new Error('the input ended in the middle of a request');
}
