// Kernel: a scanner's states, in their compact form and as rows.
import { BAND, ROOT } from '../automaton/automaton.js';
import { NONE } from '../common/int-list.js';
import { i32, simd, u8 } from '../wasm/machine.js';
import { COLUMNS, HAS_OUTPUT, Table } from './memory.js';

/** The state that an edge of `byteClass` leads to, or NONE. @inline */
export function targetOf(scanner: number, state: number, byteClass: number): number {
  const slot = i32[scanner + Table.FirstEdges] + state;
  const labels = i32[scanner + Table.Labels];
  for (let edge = i32[slot]; edge < i32[slot + 1]; edge++)
    if (u8[labels + edge] === byteClass) return i32[i32[scanner + Table.Targets] + edge];
  return NONE;
}

/** @inline */
function entryOf(scanner: number, state: number): number {
  const output = i32[scanner + Table.Outputs] + state;
  const entry = state < i32[scanner + Table.Rows] ? i32[scanner + Table.Root] + BAND * state : output;
  return i32[output] === NONE ? entry : entry | HAS_OUTPUT;
}

/** Only in WebAssembly, where making an address of an entry drops its HAS_OUTPUT bit. */
export function denseStep(entry: number, byte: number): number {
  return i32[entry + i32[COLUMNS + byte]];
}

/** From the entry of a state that has no row. */
export function compactStep(scanner: number, entry: number, byte: number): number {
  const byteClass = u8[i32[scanner + Table.Classes] + byte];
  let state = entry - i32[scanner + Table.Outputs];
  for (; state >= i32[scanner + Table.Rows]; state = i32[i32[scanner + Table.Fallbacks] + state]) {
    const target = targetOf(scanner, state, byteClass);
    if (target !== NONE) return entryOf(scanner, target);
  }
  return denseStep(i32[scanner + Table.Root] + BAND * state, byte);
}

/** Fills up to so many more rows. A row starts as a copy of its fallback's, which comes earlier. */
export function fillRows(scanner: number, count: number): void {
  const root = i32[scanner + Table.Root];
  const bandWords = BAND * i32[scanner + Table.Rows];
  const end = bandWords * i32[scanner + Table.Bands];
  const last = Math.min(i32[scanner + Table.Rows], i32[scanner + Table.FilledRows] + count);
  for (let state = i32[scanner + Table.FilledRows]; state < last; state++) {
    const row = root + BAND * state;
    const from = root + BAND * i32[i32[scanner + Table.Fallbacks] + state];
    for (let band = 0; band < end; band += bandWords) {
      if (state === ROOT) for (let word = 0; word < BAND; word++) i32[row + band + word] = root;
      else
        for (let word = 0; word < BAND; word += 4)
          simd.store16(4 * (row + band + word), simd.load16(4 * (from + band + word)));
    }
    i32[row] = i32[i32[scanner + Table.Outputs] + state];
    const slot = i32[scanner + Table.FirstEdges] + state;
    for (let edge = i32[slot]; edge < i32[slot + 1]; edge++) {
      const column = columnOf(u8[i32[scanner + Table.Labels] + edge], bandWords);
      i32[row + column] = entryOf(scanner, i32[i32[scanner + Table.Targets] + edge]);
    }
  }
  i32[scanner + Table.FilledRows] = last;
}

export function columnOf(byteClass: number, bandWords: number): number {
  return ((byteClass / BAND) | 0) * bandWords + (byteClass & (BAND - 1));
}
