// Kernel: holds a hit to the gate of an entry, as plan/choose/gates.ts describes it.
import { Gate } from '../../plan/choose/gates.js';
import { Scan } from '../../scan/memory.js';
import { isWordByte } from '../../text/boundaries.js';
import { i32, simd, u8 } from '../../wasm/machine.js';
import { Doc } from '../memory.js';

const CASE_BIT = 0x20;

/** The three tests take one branch together. @inline */
export function isRefused(bits: number, position: number): boolean {
  if (bits >> Gate.Before === 0) return false;
  const at = position + i32[Scan.Origin];
  const before = (bits >> Gate.Before) & Gate.Mask;
  const after = (bits >> Gate.After) & Gate.Mask;
  const capital = bits >> Gate.Capital;
  const startsInWord =
    Number(before > 0) & Number(position - before >= i32[Doc.Start]) & Number(isWordByte(u8[at - before]));
  const endsInWord =
    Number(after > 0) & Number(position + after <= i32[Doc.End]) & Number(isWordByte(u8[at + after - 1]));
  const lacksCapital = Number(capital > 0) & Number((u8[at - capital] & CASE_BIT) !== 0);
  // The last character before the hit tells whether a boundary just after it is the end of a word.
  return (
    (startsInWord | endsInWord | lacksCapital) !== 0 &&
    isAscii(at - Math.max(1, Math.max(before, capital)), at + after)
  );
}

/** Of 1 to 31 bytes. @inline */
function isAscii(from: number, to: number): boolean {
  if (simd.available) {
    const signs = simd.signs(simd.load16(from)) | (simd.signs(simd.load16(from + 16)) << 16);
    return signs << (32 - (to - from)) === 0;
  }
  for (let at = from; at < to; at++) if (u8[at] >= 0x80) return false;
  return true;
}
