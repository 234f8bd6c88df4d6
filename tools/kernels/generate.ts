// Writes the code of one function: its statements and expressions, with the routines that it inlines.
import { builtIn, type Constants } from './built-ins.js';
import { type Binding, type Context, Frame, type Label } from './frame.js';
import { Routine, Variable } from './modules.js';
import { F64, I32, integer, OP, type Type } from './opcodes.js';
import type { Expression, Statement } from './parse.js';
import {
  codeOf,
  computed,
  isKnown,
  isPlain,
  load,
  operate,
  Place,
  store,
  typeOf,
  type Value,
} from './values.js';

type Of<Kind> = Extract<Expression | Statement, { kind: Kind }>;

/** What a function shares with the others of its module. */
export interface Assembled extends Constants {
  call(routine: Routine, values: readonly Value[]): Value;
  bindingOf(variable: Variable): Binding;
  meaningOf(known: unknown): unknown;
  memberOf(object: unknown, key: string): unknown;
}

/** A routine of up to so many tokens is inlined without being asked. */
const SMALL = 70;

const isInlined = (routine: Routine): boolean =>
  !routine.isHost && (routine.tags.includes('@inline') || routine.definition.size <= SMALL);

/** Of the JavaScript names that a kernel may use, these are all that do not stand in a module. */
const GLOBALS = new Map<string, unknown>(Object.entries({ Math, Number }));

/** `fixed` has the arguments that are part of the function, and undefined for those that it takes. */
export function generate(
  routine: Routine,
  fixed: readonly unknown[],
  assembly: Assembled,
): { locals: Type[]; code: number[] } {
  const frame = new Frame();
  const writer = new Writer(frame, assembly);
  const bindings = fixed.map((known) => (known === undefined ? frame.local(I32) : { known }));
  const parameters = frame.locals.length;
  const leave: Context['leave'] = (value, context) => [
    ...codeOf(writer.value(value, context), I32),
    OP.return,
  ];
  const code = writer.body(routine, bindings, leave);
  return { locals: frame.locals.slice(parameters), code: [...code, OP.const, 0, OP.end] };
}

class Writer {
  constructor(
    private readonly frame: Frame,
    private readonly assembly: Assembled,
  ) {}

  body(routine: Routine, bindings: readonly Binding[], leave: Context['leave']): number[] {
    try {
      const { parameters, body } = routine.definition;
      if (parameters.length !== bindings.length) throw new TypeError(`it is given ${bindings.length} values`);
      return this.statement(body, {
        routine,
        names: new Map(parameters.map((name, i) => [name, bindings[i]])),
        leave,
      });
    } catch (error) {
      if (error instanceof Error) error.message = `${routine.name}: ${error.message}`;
      throw error;
    }
  }

  private statement(statement: Statement, context: Context): number[] {
    const { frame } = this;
    switch (statement.kind) {
      case 'block':
        return this.sequence(statement.body, context);
      case 'declare':
        return this.sequence([statement], context);
      case 'do':
        return statement.expressions.flatMap((expression) => this.effect(expression, context));
      case 'if': {
        const { test, yes, no } = statement;
        return this.either(test, context, (holds) => this.statement(holds ? yes : no, context));
      }
      case 'loop':
        return this.loop(statement, context);
      case 'each':
        return (this.known(statement.list, context) as unknown[]).flatMap((known) =>
          this.statement(statement.body, {
            ...context,
            names: new Map(context.names).set(statement.name, { known }),
            break: undefined,
            continue: undefined,
          }),
        );
      case 'switch':
        return frame.block(OP.block, (end) => this.cases(statement, { ...context, break: end }, []));
      case 'return':
        return context.leave(statement.value, context);
      default:
        return frame.jump(context[statement.kind]);
    }
  }

  private sequence(statements: readonly Statement[], outer: Context): number[] {
    const names = new Map(outer.names);
    const context = { ...outer, names };
    return statements.flatMap((statement) =>
      statement.kind !== 'declare'
        ? this.statement(statement, context)
        : statement.names.flatMap(([name, start]) => {
            const [code, binding] = this.declare(start, statement.isConstant, context);
            names.set(name, binding);
            return code;
          }),
    );
  }

  private declare(start: Expression, isConstant: boolean, context: Context): [number[], Binding] {
    if (start.kind !== 'array') return this.bind(this.value(start, context), isConstant);
    const items = start.items.map((item) => this.bind(this.value(item, context), false));
    return [items.flatMap(([code]) => code), items.map(([, place]) => place as Place)];
  }

  private bind(value: Value, isConstant: boolean): [number[], Value | Place] {
    if (isConstant) return this.frame.hold(value);
    const place = this.frame.local(typeOf(value));
    return [place.write(codeOf(value)), place];
  }

  /** The test stands at the end, so that a turn takes one branch. */
  private loop({ test, body, update }: Of<'loop'>, context: Context): number[] {
    const { frame } = this;
    return frame.block(OP.block, (end) => [
      ...this.branch(test, false, end, context),
      ...frame.block(OP.loop, (again) => [
        ...frame.block(OP.block, (next) => this.statement(body, { ...context, break: end, continue: next })),
        ...this.statement(update, context),
        ...this.branch(test, true, again, context),
      ]),
    ]);
  }

  /** Each case follows the end of a block, the last case that of the outermost. `starts` has those that are open. */
  private cases(statement: Of<'switch'>, context: Context, starts: readonly Label[]): number[] {
    const { frame } = this;
    const { cases, value } = statement;
    if (starts.length < cases.length)
      return [
        ...frame.block(OP.block, (start) => this.cases(statement, context, [start, ...starts])),
        ...this.sequence(cases[cases.length - 1 - starts.length].body, context),
      ];
    const labels = cases.map(({ label }) => (label ? (this.known(label, context) as number) : -1));
    const targetOf = (number: number): Label | undefined =>
      starts[labels.indexOf(number)] ?? starts[labels.indexOf(-1)] ?? context.break;
    const table = Array.from({ length: Math.max(...labels) + 1 }, (_, number) =>
      frame.depthOf(targetOf(number)),
    );
    return [
      ...codeOf(this.value(value, context), I32),
      OP.brTable,
      ...integer(table.length),
      ...table.flat(),
      ...frame.depthOf(targetOf(-1)),
    ];
  }

  /** Writes only the side that is taken, if that is known. */
  private either(
    test: Expression,
    context: Context,
    side: (holds: boolean) => number[],
    type?: () => number,
  ): number[] {
    const { frame } = this;
    const known = this.truthOf(test, context);
    if (known !== undefined) return side(known);
    return frame.block(
      OP.block,
      (end) => [
        ...frame.block(OP.block, (otherwise) => [
          ...this.branch(test, false, otherwise, context),
          ...side(true),
          ...frame.jump(end),
        ]),
        ...side(false),
      ],
      type,
    );
  }

  /** It leaves out the side of `&&` and `||` that is never reached, which need not even compile. */
  private truthOf(test: Expression, context: Context): boolean | undefined {
    if (test.kind === 'binary' && (test.operator === '&&' || test.operator === '||')) {
      const left = this.truthOf(test.left, context);
      return left === (test.operator === '&&') ? this.truthOf(test.right, context) : left;
    }
    const { length } = this.frame.locals;
    const value = this.value(test, context);
    this.frame.locals.length = length;
    return isKnown(value) ? Boolean(value.known) : undefined;
  }

  /** Goes to `label` if the truth of `test` is `when`. */
  private branch(test: Expression, when: boolean, label: Label, context: Context): number[] {
    const { frame } = this;
    if (test.kind === 'not') return this.branch(test.operand, !when, label, context);
    if (test.kind === 'binary' && (test.operator === '&&' || test.operator === '||')) {
      const decisive = test.operator === '||';
      return frame.block(OP.block, (end) => [
        ...this.branch(test.left, decisive, when === decisive ? label : end, context),
        ...this.branch(test.right, when, label, context),
      ]);
    }
    const callee = test.kind === 'call' && this.known(test.callee, context);
    if (test.kind === 'call' && callee instanceof Routine && isInlined(callee))
      return frame.block(OP.block, (end) =>
        this.inline(callee, this.valuesOf(test, context), (value, inner) => [
          ...this.branch(value, when, label, inner),
          ...frame.jump(end),
        ]),
      );
    const value = this.value(test, context);
    if (isKnown(value)) return Boolean(value.known) === when ? frame.jump(label) : [];
    return [...codeOf(value, I32), ...(when ? [] : [OP.eqz]), OP.brIf, ...frame.depthOf(label)];
  }

  private effect(expression: Expression, context: Context): number[] {
    if (expression.kind !== 'assign') return [...codeOf(this.value(expression, context)), OP.drop];
    const place = this.place(expression.target, context);
    return [
      ...place.prepare,
      ...place.write(codeOf(this.assigned(expression, place, context), place.value.type)),
    ];
  }

  private assigned({ operator, value }: Of<'assign'>, place: Place, context: Context): Value {
    const right = this.value(value, context);
    return operator ? operate(operator, place.value, right) : right;
  }

  value(expression: Expression, context: Context): Value {
    switch (expression.kind) {
      case 'literal':
        return { known: expression.value };
      case 'name':
      case 'member': {
        const binding = this.binding(expression, context);
        if (Array.isArray(binding)) return { known: binding };
        return binding instanceof Place ? binding.value : (binding as Value);
      }
      case 'call':
        return this.call(expression, context);
      case 'not': {
        const operand = this.value(expression.operand, context);
        return isKnown(operand) ? { known: !operand.known } : operate('===', operand, { known: 0 });
      }
      case 'binary': {
        const { operator, left, right } = expression;
        if (operator !== '&&' && operator !== '||')
          return operate(operator, this.value(left, context), this.value(right, context));
        const decided: Expression = { kind: 'literal', value: operator === '||' };
        const [yes, no] = operator === '&&' ? [right, decided] : [decided, right];
        return this.choice({ kind: 'choice', test: left, yes, no }, context);
      }
      case 'choice':
        return this.choice(expression, context);
      case 'assign': {
        const place = this.place(expression.target, context);
        const [code, held] = this.frame.hold(
          expression.givesOld ? place.value : this.assigned(expression, place, context),
        );
        const stored = expression.givesOld ? operate(expression.operator, held, { known: 1 }) : held;
        return computed(typeOf(held), [
          ...place.prepare,
          ...code,
          ...place.write(codeOf(stored, place.value.type)),
          ...codeOf(held),
        ]);
      }
      default:
        throw new SyntaxError('an array must have a name of its own');
    }
  }

  /** Between two plain values it needs no branch. */
  private choice({ test, yes, no }: Of<'choice'>, context: Context): Value {
    const known = this.truthOf(test, context);
    if (known !== undefined) return this.value(known ? yes : no, context);
    const sides = [yes, no].map((side) => this.value(side, context));
    const type = sides.map(typeOf).includes(F64) ? F64 : typeOf(sides[0]);
    if (!sides.every(isPlain))
      return computed(
        type,
        this.either(
          test,
          context,
          (holds) => codeOf(sides[holds ? 0 : 1], type),
          () => type,
        ),
      );
    const condition = this.value(test, context);
    return computed(
      type,
      [...sides.flatMap((side) => codeOf(side, type)), ...codeOf(condition, I32), OP.select],
      isPlain(condition),
    );
  }

  private binding(expression: Of<'name' | 'member'>, context: Context): Binding {
    if (expression.kind === 'name') {
      const { name } = expression;
      const known = context.routine.module.names.get(name) ?? GLOBALS.get(name);
      const local = context.names.get(name);
      if (local) return local;
      if (known === undefined) throw new ReferenceError(`${name} is not known`);
      return known instanceof Variable
        ? this.assembly.bindingOf(known)
        : { known: this.assembly.meaningOf(known) };
    }
    const [object, key] = [this.known(expression.object, context), this.value(expression.key, context)];
    const memory = isKnown(key) && typeof key.known === 'string' ? undefined : this.assembly.viewOf(object);
    if (memory) return load(memory.view, operate('+', key, { known: memory.first }));
    if (!isKnown(key))
      throw new TypeError('only the memory and typed arrays take an index that is not known');
    const member = this.assembly.memberOf(object, key.known as string);
    return member instanceof Place ? member : { known: member };
  }

  private place(target: Expression, context: Context): Place {
    const memory = target.kind === 'member' && this.assembly.viewOf(this.known(target.object, context));
    if (target.kind === 'member' && memory) {
      const key = this.value(target.key, context);
      const plus = isKnown(key) ? 0 : key.plus;
      const [code, rest] = this.frame.hold(operate('-', key, { known: plus }));
      const index = operate('+', rest, { known: plus });
      return new Place(load(memory.view, index), (value) => store(memory.view, index, value), code);
    }
    const binding = (target.kind === 'name' || target.kind === 'member') && this.binding(target, context);
    if (binding instanceof Place) return binding;
    throw new TypeError('only a variable or the memory can be assigned to');
  }

  private known(expression: Expression, context: Context): unknown {
    const value = this.value(expression, context);
    if (!isKnown(value))
      throw new TypeError('a function, an object or a label must be known at compile time');
    return value.known;
  }

  private valuesOf({ values }: Of<'call'>, context: Context): Value[] {
    return values.map((value) => this.value(value, context));
  }

  private call(call: Of<'call'>, context: Context): Value {
    const [callee, values] = [this.known(call.callee, context), this.valuesOf(call, context)];
    if (callee === Number) return isKnown(values[0]) ? { known: Number(values[0].known) } : values[0];
    if (typeof callee === 'string') return builtIn(callee, values, this.frame, this.assembly);
    if (!(callee instanceof Routine)) throw new TypeError('only a declared function can be called');
    if (!isInlined(callee)) return this.assembly.call(callee, values);
    let type: Type | undefined;
    const leaveBy =
      (end: Label): Context['leave'] =>
      (expression, inner) => {
        const value = this.value(expression, inner);
        type ??= typeOf(value);
        return [...codeOf(value, type), ...this.frame.jump(end)];
      };
    // What runs off its end gives 0. Only a routine without a result does that.
    const ending = (): number[] => ((type ?? I32) === I32 ? [OP.const, 0] : [OP.unreachable]);
    const code = this.frame.block(
      OP.block,
      (end) => [...this.inline(callee, values, leaveBy(end)), ...ending()],
      () => type ?? I32,
    );
    return computed(type ?? I32, code);
  }

  private inline(routine: Routine, values: readonly Value[], leave: Context['leave']): number[] {
    const { parameters, assigned } = routine.definition;
    const bound = values.map((value, i) => this.bind(value, !assigned.has(parameters[i])));
    return [
      ...bound.flatMap(([code]) => code),
      ...this.body(
        routine,
        bound.map(([, binding]) => binding),
        leave,
      ),
    ];
  }
}
