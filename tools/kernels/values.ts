// What an expression stands for while it is compiled, and the code that puts that on the stack.
import { F64, I32, integer, OP, OPERATORS, TRUNCATE, type Type, type View } from './opcodes.js';

/** Known at compile time: a number, a function, a view of the memory, or any constant of a module. */
export interface Known {
  readonly known: unknown;
}

/** `code` computes it, but for `plus`, which is kept apart since an address gets it for nothing. */
export interface Computed {
  readonly type: Type;
  readonly code: readonly number[];
  readonly plus: number;
  /** Whether it is cheap, reads no memory and changes nothing. */
  readonly isPlain: boolean;
}

export type Value = Known | Computed;

/** What can be assigned to. `prepare` runs first, and once. */
export class Place {
  constructor(
    readonly value: Computed,
    readonly write: (code: readonly number[]) => number[],
    readonly prepare: readonly number[] = [],
  ) {}
}

export const isKnown = (value: Value): value is Known => 'known' in value;

export const computed = (type: Type, code: readonly number[], isPlain = false): Computed => ({
  type,
  code,
  plus: 0,
  isPlain,
});

export const isPlain = (value: Value): boolean => isKnown(value) || value.isPlain;

function numberOf({ known }: Known): number {
  if (typeof known !== 'number' && typeof known !== 'boolean')
    throw new TypeError(`${String(known)} is no number`);
  return Number(known);
}

export function typeOf(value: Value): Type {
  if (!isKnown(value)) return value.type;
  const number = numberOf(value);
  return number === (number | 0) || number === number >>> 0 ? I32 : F64;
}

/** An integer becomes a double where one is wanted. The other way takes `| 0`. */
export function codeOf(value: Value, type: Type = typeOf(value)): number[] {
  const own = typeOf(value);
  if (own !== type && !(own === I32 && type === F64))
    throw new TypeError('an integer, a double and a vector do not mix');
  if (isKnown(value))
    return type === F64
      ? [OP.constF64, ...new Uint8Array(Float64Array.of(numberOf(value)).buffer)]
      : [OP.const, ...integer(numberOf(value) | 0)];
  const rest = value.plus === 0 ? [] : [OP.const, ...integer(value.plus), OP.add];
  return [...value.code, ...rest, ...(own === type ? [] : [OP.toF64])];
}

export function operate(symbol: string, left: Value, right: Value): Value {
  const { i32, f64, compares, fold } = OPERATORS[symbol];
  if (isKnown(left) && isKnown(right)) return { known: fold(left.known as number, right.known as number) };
  const isDouble = i32 === undefined || typeOf(left) === F64 || typeOf(right) === F64;
  const plain = isPlain(left) && isPlain(right);
  if (isDouble && symbol === '|' && isKnown(right) && right.known === 0)
    return computed(I32, [...codeOf(left), ...TRUNCATE]);
  if (isDouble && f64 !== undefined)
    return computed(compares ? I32 : F64, [...codeOf(left, F64), ...codeOf(right, F64), f64], plain);
  if (symbol === '+' && isKnown(left)) return operate(symbol, right, left);
  if ((symbol === '+' || symbol === '-') && !isKnown(left)) {
    const plus = fold(left.plus, isKnown(right) ? numberOf(right) : right.plus) as number;
    return {
      type: I32,
      code: isKnown(right) ? left.code : [...left.code, ...right.code, i32 as number],
      plus,
      isPlain: plain,
    };
  }
  return computed(I32, [...codeOf(left, I32), ...codeOf(right, I32), i32 as number], plain);
}

/** The code of an index's address, and what follows the opcode of a load or a store there. */
export function addressOf({ shift }: View, index: Value): [code: number[], immediates: number[]] {
  if (isKnown(index))
    return [
      [OP.const, 0],
      [0, ...integer(numberOf(index) << shift)],
    ];
  const offset = Math.max(0, index.plus);
  const code = codeOf({ ...index, plus: index.plus - offset }, I32);
  return [shift === 0 ? code : [...code, OP.const, shift, OP.shl], [0, ...integer(offset << shift)]];
}

export function load(view: View, index: Value): Computed {
  const [address, immediates] = addressOf(view, index);
  return computed(view.type, [...address, ...view.load, ...immediates]);
}

export function store(view: View, index: Value, value: readonly number[]): number[] {
  const [address, immediates] = addressOf(view, index);
  return [...address, ...value, ...view.store, ...immediates];
}
