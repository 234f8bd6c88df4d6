// A catalog of some of another's patterns, which are not checked again.
import { NONE } from '../common/int-list.js';
import { Catalog } from './catalog.js';

/** The stretches of `values` that `chosen` names, end to end, and where each then ends. Stretch n ends at `ends[n]`. */
function gathered<T extends Uint8Array | Uint16Array>(
  values: T,
  ends: Int32Array,
  chosen: Int32Array,
  make: (length: number) => T,
): [T, Int32Array] {
  const startOf = (n: number): number => (n === 0 ? 0 : ends[n - 1]);
  const offsets = new Int32Array(chosen.length + 1);
  for (let i = 0; i < chosen.length; i++) offsets[i + 1] = offsets[i] + ends[chosen[i]] - startOf(chosen[i]);
  const result = make(offsets[chosen.length]);
  for (let i = 0, out = 0; i < chosen.length; i++)
    for (let at = startOf(chosen[i]); out < offsets[i + 1]; ) result[out++] = values[at++];
  return [result, offsets];
}

/** `patterns` are distinct patterns of `whole`, perhaps with repeats. Their places there are the indices of the result. */
export function subsetOf(whole: Catalog, patterns: Int32Array): Catalog {
  const { reading, sources, flags, words } = whole.data;
  if (patterns.length === whole.size && whole.oneToOne && patterns.every((pattern, i) => pattern === i))
    return whole;
  const latest = new Map<number, number>();
  const nextIndices = new Int32Array(patterns.length).fill(NONE);
  const firsts: number[] = [];
  for (let index = 0; index < patterns.length; index++) {
    const before = latest.get(patterns[index]);
    if (before === undefined) firsts.push(index);
    else nextIndices[before] = index;
    latest.set(patterns[index], index);
  }
  const firstIndices = Int32Array.from(firsts);
  const chosen = firstIndices.map((index) => patterns[index]);
  const [units, unitStarts] = gathered(sources.units, sources.ends, chosen, (n) => new Uint16Array(n));
  const [bytes, starts] = gathered(words.bytes, words.starts.subarray(1), chosen, (n) => new Uint8Array(n));
  const picked = (values: Uint8Array): Uint8Array =>
    new Uint8Array(chosen.length).map((_, i) => values[chosen[i]]);
  return new Catalog(
    {
      reading,
      sources: { units, ends: unitStarts.subarray(1) },
      flags: picked(flags),
      firstIndices,
      nextIndices,
      words: { bytes, starts, bits: picked(words.bits) },
      problems: [],
    },
    whole.treesOf(chosen),
  );
}
