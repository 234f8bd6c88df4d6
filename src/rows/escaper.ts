// Kernel: spells stretches of UTF-8 as they stand in a JSON string, straight into a buffer of rows.
import type { Batch } from '../text/batch.js';
import { copyBytes } from '../text/copy.js';
import { BINARIES } from '../wasm/binaries.js';
import { type Instance, Kernel } from '../wasm/kernel.js';
import { CONSTANT_BYTES, lowestBit, simd, u8 } from '../wasm/machine.js';

/** It takes so many bytes at once. */
export const MAX_STRETCH = 1 << 14;

/** Vectors may be read and written this far past an end. */
const MARGIN = 64;

/** Addresses: the stretch of text at hand, and the buffer. */
const TEXT = CONSTANT_BYTES;
const ROWS = TEXT + MAX_STRETCH + MARGIN;

/** The length of `\u001f`. */
const LONGEST_ESCAPE = 6;

const [QUOTE, BACKSLASH, SPACE, U, ZERO, A] = Buffer.from('"\\ u0a');
const CONTROL_START = Buffer.from('\\u00').readInt32LE();

/** For each control character, what follows its backslash. */
const LETTERS = Uint8Array.from({ length: SPACE }, (_, byte) =>
  JSON.stringify(String.fromCharCode(byte)).charCodeAt(2),
);

/** Writes the bytes at `[from, to)` to the address `first`, and returns where they end there. */
function spell(from: number, to: number, first: number): number {
  let out = first;
  for (let at = from; at < to; ) {
    const text = simd.load16(at);
    const isControl = simd.equal8(simd.min8(text, simd.splat8(SPACE - 1)), text);
    const isSign = simd.or(simd.equal8(text, simd.splat8(QUOTE)), simd.equal8(text, simd.splat8(BACKSLASH)));
    const odd = simd.signs(simd.or(isControl, isSign));
    simd.store16(out, text);
    if (odd === 0 && to - at >= 16) {
      at += 16;
      out += 16;
      continue;
    }
    const plain = Math.min(to - at, lowestBit(odd | (1 << 16)));
    at += plain;
    out += plain;
    if (at < to) out = spellByte(u8[at++], out);
  }
  return out;
}

/** For a byte that cannot stand for itself. Returns the address after its escape. */
function spellByte(byte: number, out: number): number {
  const letter = byte < SPACE ? LETTERS[byte] : byte;
  simd.store4(out, CONTROL_START);
  u8[out + 1] = letter;
  if (letter !== U) return out + 2;
  u8[out + 4] = ZERO + (byte >> 4);
  u8[out + 5] = (byte & 15) + ((byte & 15) < 10 ? ZERO : A - 10);
  return out + LONGEST_ESCAPE;
}

export const ENTRIES = { spell };
const KERNEL = new Kernel(BINARIES.escaper, ENTRIES);

export class Escaper {
  /** What it writes into. */
  readonly rows: Buffer;
  /** The stretch at hand. A batch's bytes do not change, though its buffer may serve another later. */
  private batch: Batch | undefined;
  private low = 0;
  private high = 0;

  /** With a buffer of so many bytes. Undefined where WebAssembly is not to be had. */
  static create(bytes: number): Escaper | undefined {
    const instance = KERNEL.compiled(ROWS + bytes + MARGIN);
    return instance && new Escaper(instance, bytes);
  }

  private constructor(
    private readonly instance: Instance<typeof ENTRIES>,
    bytes: number,
  ) {
    this.rows = instance.memory.bytes.subarray(ROWS, ROWS + bytes);
  }

  /** Whether so many bytes are sure to fit at the offset `at`. */
  hasRoom(bytes: number, at: number): boolean {
    return at + LONGEST_ESCAPE * bytes <= this.rows.length;
  }

  /** Writes the batch's bytes in `[from, to)` at that offset, and returns the one after them. */
  write(batch: Batch, from: number, to: number, at: number): number {
    if (batch !== this.batch || from < this.low || to > this.high) this.load(batch, from);
    const origin = TEXT - this.low;
    return this.instance.entries.spell(origin + from, origin + to, ROWS + at) - ROWS;
  }

  private load(batch: Batch, from: number): void {
    this.batch = batch;
    this.low = from;
    this.high = Math.min(batch.bytes.length, from + MAX_STRETCH);
    copyBytes(batch.bytes.subarray(from, this.high), this.instance.memory.bytes, TEXT);
  }
}
