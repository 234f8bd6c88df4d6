// The WebAssembly instructions that kernels use, by the names that kernels call them.

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;
export type Type = typeof I32 | typeof F64 | typeof V128;

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  select: 0x1b,
  get: 0x20,
  set: 0x21,
  getGlobal: 0x23,
  setGlobal: 0x24,
  noResult: 0x40,
  const: 0x41,
  constF64: 0x44,
  eqz: 0x45,
  add: 0x6a,
  shl: 0x74,
  toF64: 0xb7,
};

export const TRUNCATE = [0xfc, 0x02];

/** Signed LEB128, which also serves for sizes and indices. */
export function integer(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...integer(value >> 7)];
}

export interface Operator {
  /** Its opcodes for signed integers and for doubles, where it has them. */
  readonly i32?: number;
  readonly f64?: number;
  readonly compares?: true;
  fold(a: number, b: number): number | boolean;
}

export const OPERATORS: Readonly<Record<string, Operator>> = {
  '|': { i32: 0x72, fold: (a, b) => a | b },
  '^': { i32: 0x73, fold: (a, b) => a ^ b },
  '&': { i32: 0x71, fold: (a, b) => a & b },
  '===': { i32: 0x46, f64: 0x61, compares: true, fold: (a, b) => a === b },
  '!==': { i32: 0x47, f64: 0x62, compares: true, fold: (a, b) => a !== b },
  '<': { i32: 0x48, f64: 0x63, compares: true, fold: (a, b) => a < b },
  '>': { i32: 0x4a, f64: 0x64, compares: true, fold: (a, b) => a > b },
  '<=': { i32: 0x4c, f64: 0x65, compares: true, fold: (a, b) => a <= b },
  '>=': { i32: 0x4e, f64: 0x66, compares: true, fold: (a, b) => a >= b },
  '<<': { i32: 0x74, fold: (a, b) => a << b },
  '>>': { i32: 0x75, fold: (a, b) => a >> b },
  '>>>': { i32: 0x76, fold: (a, b) => a >>> b },
  '+': { i32: 0x6a, f64: 0xa0, fold: (a, b) => a + b },
  '-': { i32: 0x6b, f64: 0xa1, fold: (a, b) => a - b },
  '*': { i32: 0x6c, f64: 0xa2, fold: (a, b) => a * b },
  '/': { f64: 0xa3, fold: (a, b) => a / b },
};

const vector = (code: number): number[] => (code < 0x80 ? [0xfd, code] : [0xfd, code, 1]);

/** A way to read the memory. An index is shifted into an address. */
export interface View {
  readonly type: Type;
  readonly shift: number;
  readonly load: readonly number[];
  readonly store: readonly number[];
}

export const VIEWS: Readonly<Record<string, View>> = {
  u8: { type: I32, shift: 0, load: [0x2d], store: [0x3a] },
  u16: { type: I32, shift: 1, load: [0x2f], store: [0x3b] },
  i32: { type: I32, shift: 2, load: [0x28], store: [0x36] },
  f64: { type: F64, shift: 3, load: [0x2b], store: [0x39] },
  bytes16: { type: V128, shift: 0, load: vector(0x00), store: vector(0x0b) },
  bytes4: { type: I32, shift: 0, load: [0x28], store: [0x36] },
  bytes2: { type: I32, shift: 0, load: [0x2f], store: [0x3b] },
};

/** The views of constant arrays, by their class. */
export const VIEW_OF: Readonly<Record<string, View>> = {
  Uint8Array: VIEWS.u8,
  Uint16Array: VIEWS.u16,
  Int32Array: VIEWS.i32,
};

/** Picks the eight bytes from each of two offsets on, of two vectors in a row. */
export const shuffle = (...offsets: number[]): number[] => [
  ...vector(0x0d),
  ...offsets.flatMap((offset) => Array.from({ length: 8 }, (_, i) => offset + i)),
];

/** What is done with the values of a call: [result, code]. src/wasm/machine.ts says what each means. */
export const INSTRUCTIONS: Readonly<Record<string, readonly [Type, readonly number[]]>> = {
  clz32: [I32, [0x67]],
  imul: [I32, [0x6c]],
  lowestBit: [I32, [0x68]],
  countBits: [I32, [0x69]],
  signs: [I32, vector(0x64)],
  any: [I32, vector(0x53)],
  and: [V128, vector(0x4e)],
  andNot: [V128, vector(0x4f)],
  or: [V128, vector(0x50)],
  lowHalves: [V128, shuffle(0, 16)],
  highHalves: [V128, shuffle(8, 24)],
  lookUp: [V128, vector(0x0e)],
  splat8: [V128, vector(0x0f)],
  equal8: [V128, vector(0x23)],
  less8: [V128, vector(0x25)],
  narrow16: [V128, vector(0x65)],
  subtract8: [V128, vector(0x71)],
  lessen8: [V128, vector(0x73)],
  min8: [V128, vector(0x77)],
  splat32: [V128, vector(0x11)],
  narrow32: [V128, vector(0x85)],
  shiftDown16: [V128, vector(0x8d)],
  shiftUp32: [V128, vector(0xab)],
  add32: [V128, vector(0xae)],
  dot16: [V128, vector(0xba)],
};
