// Finds long runs of one class.

/**
 * Writes the pair [id, end] to `hits` for each end in `(from, to]` with `length` marked bytes before it,
 * and returns how many words that fills. It reads backward from the earliest end still possible, so one
 * unmarked byte lets it skip the whole length.
 */
export function findRuns(
  text: Uint8Array,
  from: number,
  to: number,
  { bytes: marked, length }: { readonly bytes: Uint8Array; readonly length: number },
  id: number,
  hits: Int32Array,
): number {
  let filled = 0;
  // Every byte from `end - length` up to `known` is marked.
  let known = 0;
  for (let end = Math.max(from + 1, length); end <= to; ) {
    const stop = Math.max(known, end - length);
    let at = end;
    while (at > stop && marked[text[at - 1]] === 1) at--;
    known = end;
    if (at > stop) end = at + length;
    else {
      hits[filled++] = id;
      hits[filled++] = end++;
    }
  }
  return filled;
}
