// Copies bytes that may lie in memory which threads share.

/** Below this length, `fill` costs more than it saves. */
const MIN_FILL_BYTES = 1024;

const isShared = (bytes: Buffer): boolean => !(bytes.buffer instanceof ArrayBuffer);

/**
 * Returns where they end in `target`, which has room for them. With shared memory, `set` goes word by word, and
 * byte by byte unless both ends are aligned alike. `fill` is a plain copy.
 */
export function copyBytes(source: Buffer, target: Buffer, at = 0): number {
  if (source.length < MIN_FILL_BYTES || !(isShared(source) || isShared(target))) target.set(source, at);
  else target.fill(source, at, at + source.length);
  return at + source.length;
}
