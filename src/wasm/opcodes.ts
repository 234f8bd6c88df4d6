// The WebAssembly instructions that kernels use, by the names that kernels call them.

export const I32 = 0x7f;
export const V128 = 0x7b;
export type Type = typeof I32 | typeof V128;

export const OP = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  get: 0x20,
  set: 0x21,
  const: 0x41,
  eqz: 0x45,
  noResult: 0x40,
};

const vector = (code: number): number[] => (code < 0x80 ? [0xfd, code] : [0xfd, code, 1]);

/** [precedence, opcode] on signed integers. `&&` and `||` become branches. */
export const OPERATORS = new Map<string, readonly [number, number]>([
  ['||', [1, 0]],
  ['&&', [2, 0]],
  ['|', [3, 0x72]],
  ['^', [4, 0x73]],
  ['&', [5, 0x71]],
  ['==', [6, 0x46]],
  ['!=', [6, 0x47]],
  ['<', [7, 0x48]],
  ['>', [7, 0x4a]],
  ['<=', [7, 0x4c]],
  ['>=', [7, 0x4e]],
  ['<<', [8, 0x74]],
  ['>>', [8, 0x75]],
  ['+', [9, 0x6a]],
  ['-', [9, 0x6b]],
  ['*', [10, 0x6c]],
]);

/** The memory, as `u8[address]` and so on. */
export const VIEWS = new Map<string, { type: Type; load: number[]; store: number[] }>([
  ['u8', { type: I32, load: [0x2d], store: [0x3a] }],
  ['u16', { type: I32, load: [0x2f], store: [0x3b] }],
  ['i32', { type: I32, load: [0x28], store: [0x36] }],
  ['v128', { type: V128, load: vector(0x00), store: vector(0x0b) }],
]);

const shuffle = (...halves: number[]): number[] => [
  ...vector(0x0d),
  ...halves.flatMap((half) => Array.from({ length: 8 }, (_, i) => 8 * half + i)),
];

/** [result, code] */
export const BUILT_INS = new Map<string, readonly [Type, number[]]>([
  ['ctz', [I32, [0x68]]],
  ['popcnt', [I32, [0x69]]],
  ['bitmask', [I32, vector(0x64)]],
  ['and', [V128, vector(0x4e)]],
  ['or', [V128, vector(0x50)]],
  ['lowHalves', [V128, shuffle(0, 2)]],
  ['highHalves', [V128, shuffle(1, 3)]],
  ['i8x16.swizzle', [V128, vector(0x0e)]],
  ['i8x16.splat', [V128, vector(0x0f)]],
  ['i8x16.eq', [V128, vector(0x23)]],
  ['i8x16.narrow_i16x8_s', [V128, vector(0x65)]],
  ['i8x16.sub', [V128, vector(0x71)]],
  ['i8x16.sub_sat_u', [V128, vector(0x73)]],
  ['i8x16.min_u', [V128, vector(0x77)]],
  ['i16x8.splat', [V128, vector(0x10)]],
  ['i16x8.narrow_i32x4_s', [V128, vector(0x85)]],
  ['i16x8.shr_u', [V128, vector(0x8d)]],
  ['i16x8.add', [V128, vector(0x8e)]],
  ['i16x8.mul', [V128, vector(0x95)]],
]);
