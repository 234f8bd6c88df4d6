// Writes a call of `Math` or of `simd` as instructions.
import type { Frame } from './frame.js';
import { F64, I32, INSTRUCTIONS, OP, shuffle, V128, VIEWS, type View } from './opcodes.js';
import { codeOf, computed, isKnown, isPlain, load, operate, store, typeOf, type Value } from './values.js';

/** Where a module's arrays lie in its memory, and a vector of one byte. */
export interface Constants {
  viewOf(object: unknown): { view: View; first: number } | undefined;
  splat(value: number): number;
}

export function builtIn(name: string, values: readonly Value[], frame: Frame, constants: Constants): Value {
  const [first, second, third] = values;
  if (name === 'min' || name === 'max') {
    if (isKnown(first) && isKnown(second))
      return { known: Math[name](first.known as number, second.known as number) };
    const type = values.map(typeOf).includes(F64) ? F64 : I32;
    const [[holdA, a], [holdB, b]] = values.map((value) => frame.hold(value));
    const test = codeOf(operate(name === 'min' ? '<' : '>', a, b));
    return computed(
      type,
      [...holdA, ...holdB, ...codeOf(a, type), ...codeOf(b, type), ...test, OP.select],
      values.every(isPlain),
    );
  }
  const [, access, size] = /^(load|store)(\d+)$/.exec(name) ?? [];
  const view = VIEWS[`bytes${size}`];
  if (access === 'load') return load(view, first);
  if (access === 'store')
    return computed(I32, [...store(view, first, codeOf(second, view.type)), OP.const, 0]);
  if (name === 'constant' && isKnown(first))
    return load(VIEWS.bytes16, { known: constants.viewOf(first.known)?.first });
  // V8 would make a constant vector anew in each turn of a loop, but keeps one that it has loaded.
  if (name === 'splat8' && isKnown(first))
    return load(VIEWS.bytes16, { known: constants.splat(first.known as number) });
  if (name === 'window' && isKnown(third))
    return computed(V128, [
      ...codeOf(first),
      ...codeOf(second),
      ...shuffle(third.known as number, (third.known as number) + 8),
    ]);
  if (!INSTRUCTIONS[name]) throw new ReferenceError(`${name} is no instruction`);
  const [type, code] = INSTRUCTIONS[name];
  return computed(type, [...values.flatMap((value) => codeOf(value)), ...code], values.every(isPlain));
}
