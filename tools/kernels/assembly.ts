// Gathers the functions, variables and constant arrays that a kernel reaches into one WebAssembly module.

import type { Binding } from './frame.js';
import { type Assembled, generate } from './generate.js';
import { type Module, Routine, type Variable } from './modules.js';
import { I32, INSTRUCTIONS, integer, OP, VIEW_OF, VIEWS, type View } from './opcodes.js';
import { codeOf, computed, isKnown, Place, type Value } from './values.js';

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, types: 1, imports: 2, functions: 3, globals: 6, exports: 7, code: 10, data: 11 };

const sized = (bytes: readonly number[]): number[] => integer(bytes.length).concat(bytes);
const list = (items: readonly number[][]): number[] => integer(items.length).concat(...items);
const named = (name: string): number[] => sized([...Buffer.from(name)]);
const section = (id: number, items: readonly number[][]): number[] => [id].concat(sized(list(items)));

/** A function's type is numbered by its parameters. */
const MOST_PARAMETERS = 8;

/** A routine with those of its arguments that are compiled into it. */
interface Instance {
  readonly routine: Routine;
  readonly fixed: readonly unknown[];
}

const parametersOf = ({ fixed }: Instance): number => fixed.filter((known) => known === undefined).length;

export class Assembly implements Assembled {
  /** The imports come first. */
  private readonly functions: Instance[] = [];
  private imports = 0;
  private readonly variables: Variable[] = [];
  private readonly data: number[] = [];
  private readonly addresses = new Map<unknown, number>();

  /** `machine` is the module whose names are built in. */
  constructor(private readonly machine: Module) {}

  /** A module that exports each of `entries` by its name. It imports `env.memory`, and each `@host` function. */
  build(entries: readonly Routine[]): Uint8Array {
    const { functions } = this;
    const instances = entries.map((routine) =>
      this.instanceOf(
        routine,
        routine.definition.parameters.map(() => undefined),
      ),
    );
    // The first pass only finds the functions, so that the second can number them.
    for (const { routine, fixed } of functions) if (!routine.isHost) generate(routine, fixed, this);
    functions.sort((a, b) => Number(b.routine.isHost) - Number(a.routine.isHost));
    this.imports = functions.filter(({ routine }) => routine.isHost).length;
    const [imported, own] = [functions.slice(0, this.imports), functions.slice(this.imports)];
    const bodies = own.map(({ routine, fixed }) => generate(routine, fixed, this));
    const room = this.machine.names.get('CONSTANT_BYTES') as number;
    if (this.data.length > room)
      throw new RangeError(`its constants take ${this.data.length} bytes, and have room for ${room}`);
    const memoryOfAnySize = [...named('env'), ...named('memory'), 2, 0, 0];
    // Profiles show these names.
    const names = section(
      1,
      functions.map(({ routine }, index) => [...integer(index), ...named(routine.name)]),
    );
    return Uint8Array.from(
      HEADER.concat(
        section(
          SECTION.types,
          Array.from({ length: MOST_PARAMETERS + 1 }, (_, count) => [
            0x60,
            ...sized(Array(count).fill(I32)),
            1,
            I32,
          ]),
        ),
        section(SECTION.imports, [
          memoryOfAnySize,
          ...imported.map((instance) => [
            ...named('host'),
            ...named(instance.routine.name),
            0,
            parametersOf(instance),
          ]),
        ]),
        section(
          SECTION.functions,
          own.map((instance) => [parametersOf(instance)]),
        ),
        section(
          SECTION.globals,
          this.variables.map(({ start }) => [I32, 1, ...codeOf({ known: start }, I32), OP.end]),
        ),
        section(
          SECTION.exports,
          instances.map((instance) => [
            ...named(instance.routine.name),
            0,
            ...integer(functions.indexOf(instance)),
          ]),
        ),
        section(
          SECTION.code,
          bodies.map(({ locals, code }) => sized(list(locals.map((type) => [1, type])).concat(code))),
        ),
        section(SECTION.data, [[0, OP.const, 0, OP.end, ...sized(this.data)]]),
        SECTION.custom,
        sized([...named('name'), ...names]),
      ),
    );
  }

  /** A function is compiled once for each combination of known arguments that are not numbers. */
  call(routine: Routine, values: readonly Value[]): Value {
    const isHost = routine.isHost;
    const fixed = values.map((value) =>
      !isHost && isKnown(value) && typeof value.known !== 'number' ? value.known : undefined,
    );
    const index = this.functions.indexOf(this.instanceOf(routine, fixed));
    return computed(I32, [
      ...values.flatMap((value, i) => (fixed[i] === undefined ? codeOf(value, I32) : [])),
      OP.call,
      ...integer(index),
    ]);
  }

  bindingOf(variable: Variable): Binding {
    if (this.machine.names.get(variable.name) === variable) return { known: VIEWS[variable.name] };
    if (!this.variables.includes(variable)) this.variables.push(variable);
    const index = integer(this.variables.indexOf(variable));
    return new Place(computed(I32, [OP.getGlobal, ...index]), (code) => [...code, OP.setGlobal, ...index]);
  }

  /** The machine's functions stand for their names, as all instructions do. */
  meaningOf(known: unknown): unknown {
    return known instanceof Routine && known.module === this.machine && INSTRUCTIONS[known.name]
      ? known.name
      : known;
  }

  memberOf(object: unknown, key: string): unknown {
    if (object === this.machine.names.get('simd')) return key === 'available' ? true : key;
    const member = object === Math ? key : (object as Record<string, unknown>)[key];
    if (member === undefined) throw new ReferenceError(`there is no member ${key}`);
    return member;
  }

  /** For a view of the memory or a constant array: how it is read, and the index of its first item. */
  viewOf(object: unknown): { view: View; first: number } | undefined {
    if (Object.values<unknown>(VIEWS).includes(object)) return { view: object as View, first: 0 };
    if (!ArrayBuffer.isView(object)) return undefined;
    const view = VIEW_OF[object.constructor.name];
    return { view, first: this.addressOf(object, object) >> view.shift };
  }

  /** The address of a vector that is filled with `value`. */
  splat(value: number): number {
    return this.addressOf(value & 0xff, new Uint8Array(16).fill(value));
  }

  private addressOf(key: unknown, { buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.addresses.get(key) ?? this.data.length;
    if (!this.addresses.has(key))
      this.data.push(...new Uint8Array(buffer, byteOffset, byteLength), ...Array(-byteLength & 15).fill(0));
    this.addresses.set(key, address);
    return address;
  }

  private instanceOf(routine: Routine, fixed: readonly unknown[]): Instance {
    const isSame = (other: Instance): boolean =>
      other.routine === routine && other.fixed.every((known, i) => known === fixed[i]);
    if (!this.functions.some(isSame)) this.functions.push({ routine, fixed });
    return this.functions.find(isSame) as Instance;
  }
}
