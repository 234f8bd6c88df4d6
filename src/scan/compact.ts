// Kernel: an automaton in the compact form that a plan holds, which needs no table.
import { edgeOf, ROOT } from '../automaton/automaton.js';
import { NONE } from '../common/int-list.js';
import { i32, u8 } from '../wasm/machine.js';
import { Hit, Scan, Table } from './memory.js';

/** The state that an edge of `byteClass` leads to, or NONE. @inline */
export function targetOf(scanner: number, state: number, byteClass: number): number {
  const edge = edgeOf(i32[scanner + Table.FirstEdges] + state, i32[scanner + Table.Labels], byteClass);
  return edge === NONE ? NONE : i32[i32[scanner + Table.Targets] + edge];
}

/** The textbook loop, which is as `walk` in walk.ts. */
export function walkPlainly(scanner: number, from: number, to: number, list: number): number {
  const classes = i32[scanner + Table.Classes];
  let out = list;
  let state = ROOT;
  for (let at = from - i32[scanner + Table.Overlap]; at < to; at++) {
    const byteClass = u8[classes + u8[at]];
    let target = targetOf(scanner, state, byteClass);
    while (target === NONE && state !== ROOT) {
      state = i32[i32[scanner + Table.Fallbacks] + state];
      target = targetOf(scanner, state, byteClass);
    }
    state = Math.max(target, ROOT);
    const output = i32[i32[scanner + Table.Outputs] + state];
    if (output === NONE || at < from) continue;
    i32[out + Hit.Output] = output;
    i32[out + Hit.Position] = at + 1 - i32[Scan.Origin];
    out += Hit.Size;
  }
  return out;
}
