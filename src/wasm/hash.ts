// The hash of a string, for kernels: one character at a time.

export function extendHash(hash: number, char: number): number {
  const mixed = Math.imul(hash ^ char, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}
