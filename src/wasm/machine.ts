// What a kernel is written with. A *kernel* is TypeScript that the build also compiles to WebAssembly, which has
// vector instructions and no bounds checks, and is quick from its first call. Where that is not to be had, the same
// source runs as it is: its *plain twin*.
//
// A kernel may use:
// - Declared functions of any module, on 32-bit integers and Booleans. Nothing may overflow, but in `Math.imul`.
// - `let`, `const`, `if`, `while`, `for`, `switch`, the operators but for `%` and `**`, and `Math.min`, `max` and `clz32`.
// - The views below. In `u8[rest + CONSTANT]` the constant costs nothing, and `rest` must not be negative. What is read
//   from `f64` is a double until `| 0`, and cannot be passed to a function that is not inlined.
// - A module's constants of any type, and its `let`s, which the plain twin does not share.
// - `for (const item of CONSTANT)`, which is unrolled, and arrays of local variables with indices that are known.
//
// A function is compiled once for each combination of constant arguments that are not numbers. It is inlined if it is
// small or its comment says `@inline`. With `@host` it stays JavaScript, and may do anything.

/** The addresses below this hold a kernel's constants. */
export const CONSTANT_BYTES = 1024;

export class Memory {
  readonly u8: Uint8Array;
  readonly u16: Uint16Array;
  readonly i32: Int32Array;
  readonly f64: Float64Array;
  readonly bytes: Buffer;

  constructor(buffer: ArrayBuffer) {
    this.u8 = new Uint8Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.f64 = new Float64Array(buffer);
    this.bytes = Buffer.from(buffer);
  }
}

export const NO_MEMORY = new Memory(new ArrayBuffer(0));

/** The memory in use. An *address* is an index of `u8`, and a *word* one of `i32`. */
export let u8 = NO_MEMORY.u8;
export let u16 = NO_MEMORY.u16;
export let i32 = NO_MEMORY.i32;
export let f64 = NO_MEMORY.f64;

/** JavaScript then sees `memory`, whether it is a plain twin or the host. */
export function use(memory: Memory): void {
  if (memory.u8 === u8) return;
  u8 = memory.u8;
  u16 = memory.u16;
  i32 = memory.i32;
  f64 = memory.f64;
}

/** The index of the lowest bit that is set. One must be. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

export function fill(first: number, count: number, value: number): void {
  for (let word = first; word < first + count; word++) i32[word] = value;
}

/** Sixteen bytes. */
export type Vector = { readonly brand: 'vector' };

type Pairwise = (a: Vector, b: Vector) => Vector;

/** The number in a name is the bits of a lane, but for loads and stores, which take any address and count bytes. */
interface Simd {
  /** False in the plain twin, which has none of the rest. */
  readonly available: boolean;
  load16(address: number): Vector;
  load4(address: number): number;
  load2(address: number): number;
  store4(address: number, value: number): void;
  store16(address: number, value: Vector): void;
  constant(bytes: Uint8Array): Vector;
  splat8(value: number): Vector;
  splat32(value: number): Vector;
  /** The top bit of each byte. */
  signs(value: Vector): number;
  any(value: Vector): boolean;
  countBits(bits: number): number;
  and: Pairwise;
  andNot: Pairwise;
  or: Pairwise;
  /** Those of `a` and then of `b`. */
  lowHalves: Pairwise;
  highHalves: Pairwise;
  /** The bytes of `a` from a constant offset on, and then those of `b`. */
  window(a: Vector, b: Vector, offset: number): Vector;
  /** The bytes of `a` that those of `b` number, and 0 for a number over 15. */
  lookUp: Pairwise;
  /** All ones where it holds. `less8` is signed. */
  equal8: Pairwise;
  less8: Pairwise;
  subtract8: Pairwise;
  /** These two are unsigned, and the first subtracts down to 0 at most. */
  lessen8: Pairwise;
  min8: Pairwise;
  add32: Pairwise;
  /** Multiplies signed lanes, and adds each two products into one lane. */
  dot16: Pairwise;
  shiftUp32(value: Vector, bits: number): Vector;
  shiftDown16(value: Vector, bits: number): Vector;
  /** The lanes of `a` and then of `b` at half their width. Each keeps its sign. */
  narrow16: Pairwise;
  narrow32: Pairwise;
}

export const simd = { available: false } as Simd;

/** A bit for each of the 32 bytes from `address` on that is `byte`. @inline */
export function placesOf(byte: number, address: number): number {
  const wanted = simd.splat8(byte);
  return (
    simd.signs(simd.equal8(simd.load16(address), wanted)) |
    (simd.signs(simd.equal8(simd.load16(address + 16), wanted)) << 16)
  );
}
