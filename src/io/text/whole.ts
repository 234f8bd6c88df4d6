// Reads a whole file at once.
import { LIMITS } from '../../common/limits.js';
import { readBytes } from '../bytes/unpack.js';
import { nameOf, type Source, type Warn } from '../input.js';
import { Fault, InputError, inputErrorFor, NotText, TOO_LONG } from '../input-error.js';
import { readText } from './read-text.js';

async function gather<T>(stream: AsyncIterable<T>, bytesOf: (item: T) => Buffer): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const item of stream) {
    length += bytesOf(item).length;
    if (length > LIMITS.recordLength) throw new Fault(TOO_LONG);
    parts.push(Buffer.from(bytesOf(item)));
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

/** A file's text, or its own bytes if it is not text. `source` can be read twice. */
export async function readWhole(
  source: Source,
  encoding: string | undefined,
  warn: Warn,
): Promise<{ bytes: Buffer; isText: boolean }> {
  // They are void if it turns out not to be text.
  const warnings: Parameters<Warn>[] = [];
  const blocks = readText(source, {
    encoding,
    refusing: 'odd files',
    warn: (...said) => warnings.push(said),
  });
  try {
    const text = await gather(blocks, ({ bytes }) => bytes).catch((error) => {
      if (error instanceof InputError && error.cause instanceof NotText) return undefined;
      throw error;
    });
    if (!text || (encoding === undefined && text.includes(0)))
      return { bytes: await gather(readBytes(source), (chunk) => chunk), isText: false };
    for (const said of warnings) warn(...said);
    return { bytes: text, isText: true };
  } catch (error) {
    throw inputErrorFor(nameOf(source), error);
  }
}
