// Kernel: the table of a small automaton, in which each state has a row of [output, entry for class 1, entry for class 2, ...].
// A state's entry is the address of that row, so a step needs no multiplication.
import { ROOT } from '../automaton/automaton.js';
import { NONE } from '../common/int-list.js';
import { i32, simd, u8 } from '../wasm/machine.js';
import { CLASSES, HAS_OUTPUT, Table } from './memory.js';

export function rowStep(entry: number, byte: number): number {
  return simd.load4(entry + (u8[CLASSES + byte] << 2));
}

/** @inline */
function entryOf(scanner: number, state: number): number {
  const row = 4 * (i32[scanner + Table.Words] + state * i32[scanner + Table.RowWords]);
  return i32[i32[scanner + Table.Outputs] + state] === NONE ? row : row + HAS_OUTPUT;
}

/** Fills up to so many more rows. A row starts as a copy of its fallback's, which comes earlier. */
export function fillRows(scanner: number, count: number): void {
  const states = i32[scanner + Table.States];
  const rowWords = i32[scanner + Table.RowWords];
  const last = Math.min(states, i32[scanner + Table.Filled] + count);
  for (let state = i32[scanner + Table.Filled]; state < last; state++) {
    const row = entryOf(scanner, state) >> 2;
    if (state === ROOT) for (let word = 0; word < rowWords; word++) i32[row + word] = 4 * row;
    else copyWords(row, entryOf(scanner, i32[i32[scanner + Table.Fallbacks] + state]) >> 2, rowWords);
    i32[row] = i32[i32[scanner + Table.Outputs] + state];
    const edges = i32[scanner + Table.FirstEdges] + state;
    for (let edge = i32[edges]; edge < i32[edges + 1]; edge++)
      i32[row + u8[i32[scanner + Table.Labels] + edge]] = entryOf(
        scanner,
        i32[i32[scanner + Table.Targets] + edge],
      );
  }
  i32[scanner + Table.Filled] = last;
  if (last === states) i32[scanner + Table.Root] = entryOf(scanner, ROOT);
}

/** Their number is a multiple of 4. */
export function copyWords(to: number, from: number, count: number): void {
  for (let word = 0; word < count; word += 4) simd.store16(4 * (to + word), simd.load16(4 * (from + word)));
}
