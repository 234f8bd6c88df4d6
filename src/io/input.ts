/** A path, '-' for standard input, or a stream of bytes. */
export type Input = string | AsyncIterable<Uint8Array>;

export function nameOf(input: Input): string {
  return input === '-' ? 'standard input' : typeof input === 'string' ? input : 'the stream';
}
