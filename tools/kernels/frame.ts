// The state of one WebAssembly function while it is written: its locals, its names and its open blocks.
import type { Routine } from './modules.js';
import { integer, OP, type Type } from './opcodes.js';
import type { Expression } from './parse.js';
import { codeOf, computed, isKnown, Place, typeOf, type Value } from './values.js';

/** A block that code can branch to. Any object will do. */
export type Label = object;

/** An array is so many locals, so its indices must be known. */
export type Binding = Value | Place | readonly Place[];

/** What the statements of one routine see, which may have been inlined. */
export interface Context {
  readonly routine: Routine;
  readonly names: ReadonlyMap<string, Binding>;
  readonly break?: Label;
  readonly continue?: Label;
  /** The code of `return`. */
  readonly leave: (value: Expression, context: Context) => number[];
}

export class Frame {
  readonly locals: Type[] = [];
  /** Innermost first. */
  private readonly labels: Label[] = [];

  local(type: Type): Place {
    const slot = integer(this.locals.push(type) - 1);
    return new Place(computed(type, [OP.get, ...slot], true), (code) => [...code, OP.set, ...slot]);
  }

  /** Gives code that computes `value` now, and what then stands for it. */
  hold(value: Value): [code: number[], held: Value] {
    if (isKnown(value)) return [[], value];
    const place = this.local(typeOf(value));
    return [place.write(codeOf(value)), place.value];
  }

  /** A block or a loop. Its type is asked for after its body has been written. */
  block(opcode: number, body: (label: Label) => number[], type = (): number => OP.noResult): number[] {
    const label = {};
    this.labels.unshift(label);
    const code = body(label);
    this.labels.shift();
    return [opcode, type(), ...code, OP.end];
  }

  depthOf(label: Label | undefined): number[] {
    if (!label) throw new SyntaxError('there is no loop to leave');
    return integer(this.labels.indexOf(label));
  }

  jump(label: Label | undefined): number[] {
    return [OP.br, ...this.depthOf(label)];
  }
}
