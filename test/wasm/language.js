// A kernel with each form of the language. The build reads what tsc writes, so this is laid out alike.
import { f64, i32, lowestBit, simd, u8 } from '../../dist/wasm/machine.js';

const SCRATCH = 300;
const SQUARES = Int32Array.from({ length: 8 }, (_, n) => n * n);
const WAYS = [{ step: 1 }, { step: -3 }];
const LANES = [0, 1, 2];

let total = 0;

function operators(a, b) {
  const small = (a >> 20) * (b >> 20) - -3;
  return (
    (small + ((a ^ ~b) & 0xff) - (a >>> 28)) ^
    (Math.imul(a, b) | (b << 3)) ^
    Math.clz32(a) ^
    lowestBit(b | 64)
  );
}

function conditions(a, b) {
  const isOdd = (a & 1) === 1;
  let result = Number(a < b) + 2 * Number(!isOdd && b >= 0) + 4 * Number(a === b || isSmall(b));
  if (!(isSmall(a) || (isOdd && b > 5)) && a !== 7) result += 8;
  else if (!isSmall(b)) result += a <= b ? SQUARES[a & 7] : Math.min(b, 100) >> 8;
  return result + (Math.max(a >> 8, b >> 8) & 0xf00);
}

function isSmall(value) {
  if (value < -10) return false;
  return value < 10;
}

function loops(a, b) {
  total = 0;
  for (let i = 0, j = b & 15; i < (a & 31); i++, j--) {
    if (j === 3) continue;
    switch ((i + j + a) & 7) {
      case 1:
        total += i;
        break;
      case 4:
      case 2:
        if (i > 9) continue;
        total ^= 5;
        break;
      default:
        total--;
    }
    if (total > 40) break;
  }
  let left = b & 3;
  while (left--) total += 100;
  return total;
}

function memory(a, b) {
  let at = SCRATCH;
  i32[at++] = a;
  i32[at++] = b;
  i32[--at] ^= 9;
  u8[4 * at + 1]++;
  f64[SCRATCH] = a;
  f64[SCRATCH] += b / 4;
  return i32[at - 1] ^ i32[at] ^ (Math.max(-1e6, Math.min(1e6, f64[SCRATCH] / 3)) | 0);
}

function stepped(way, isTwice, from) {
  let at = from;
  for (let turn = 0; turn < 3; turn++)
    at += way.step * (isTwice ? 2 : 1) + (turn === 1 ? SQUARES[at & 7] : doubled(turn) - 1);
  return at + SQUARES[from & 7] - SQUARES[(from >> 3) & 7];
}

/** @host */
function doubled(value) {
  return [value, value].reduce((a, b) => a + b);
}

function specialised(a, b) {
  const sums = [a >> 4, b >> 4, 0];
  for (const way of WAYS) for (const lane of LANES) sums[lane] = stepped(way, lane === 1, sums[lane]);
  return sums[0] ^ sums[1] ^ sums[2];
}

function vectors(a, b) {
  for (let at = 0; at < 4; at++) i32[SCRATCH + at] = a >> at;
  if (simd.available) return simd.signs(simd.equal8(simd.load16(4 * SCRATCH), simd.splat8(b)));
  let places = 0;
  for (let at = 0; at < 16; at++) places |= Number(u8[4 * SCRATCH + at] === (b & 0xff)) << at;
  return places;
}

export const ENTRIES = { operators, conditions, loops, memory, specialised, vectors };
export const HOST = { doubled };
