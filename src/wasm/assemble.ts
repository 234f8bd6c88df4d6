// An assembler for the little of WebAssembly's text format that kernel.ts uses, so that the kernel
// stays readable and needs no toolchain: folded instructions on i32 values, and one imported memory.

type Expression = string | Expression[];

interface Scope {
  readonly functions: readonly Expression[];
  readonly locals: readonly Expression[];
  /** The enclosing blocks, innermost first. */
  readonly labels: readonly Expression[];
}

const PLAIN: Readonly<Record<string, readonly number[]>> = {
  return: [0x0f],
  'i32.eqz': [0x45],
  'i32.eq': [0x46],
  'i32.lt_u': [0x49],
  'i32.ge_u': [0x4f],
  'i32.ctz': [0x68],
  'i32.add': [0x6a],
  'i32.sub': [0x6b],
  'i32.and': [0x71],
  'i32.shl': [0x74],
  'i8x16.bitmask': [0xfd, 0x64],
  'i8x16.narrow_i16x8_s': [0xfd, 0x65],
  'i16x8.narrow_i32x4_s': [0xfd, 0x85, 0x01],
};

/** Each takes `offset=N`. */
const MEMORY: Readonly<Record<string, readonly number[]>> = {
  'i32.load': [0x28],
  'i32.load8_u': [0x2d],
  'i32.store': [0x36],
  'v128.load': [0xfd, 0x00],
};

/** Each takes a name from one list of the scope. */
const NAMED: Readonly<Record<string, readonly [number, keyof Scope]>> = {
  br: [0x0c, 'labels'],
  br_if: [0x0d, 'labels'],
  call: [0x10, 'functions'],
  'local.get': [0x20, 'locals'],
  'local.set': [0x21, 'locals'],
};

const OP = { block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, const: 0x41 };
const TYPE = { i32: 0x7f, function: 0x60, none: 0x40 };
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

function parse(text: string): Expression[] {
  const open: Expression[][] = [[]];
  for (const [token] of text.replace(/;;.*/g, '').matchAll(/[()]|[^\s()]+/g)) {
    if (token === '(') open.unshift([]);
    else if (token === ')') open[1].push(open.shift() ?? []);
    else open[0].push(token);
  }
  return open[0];
}

/** Signed LEB128, which also serves for sizes and indices. */
function integer(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...integer(value >> 7)];
}

const sized = (bytes: readonly number[]): number[] => [...integer(bytes.length), ...bytes];
const vector = (items: readonly number[][]): number[] => [...integer(items.length), ...items.flat()];
const name = (text: string): number[] => sized([...Buffer.from(text)]);
const headed = (head: string, parts: readonly Expression[]): Expression[] =>
  parts.filter((part) => part[0] === head);

function instructions(expressions: readonly Expression[], scope: Scope): number[] {
  return expressions.flatMap((expression) => instruction(expression, scope));
}

function instruction(expression: Expression, scope: Scope): number[] {
  const [op, first, ...rest] = expression as [string, ...Expression[]];
  const inside = (label: Expression): Scope => ({ ...scope, labels: [label, ...scope.labels] });
  if (op === 'i32.const') return [OP.const, ...integer(Number(first))];
  if (op === 'block' || op === 'loop')
    return [OP[op], TYPE.none, ...instructions(rest, inside(first)), OP.end];
  if (op === 'if') {
    const [then, otherwise] = rest.map((arm) => instructions((arm as Expression[]).slice(1), inside('')));
    const arms = otherwise ? [...then, OP.else, ...otherwise] : then;
    return [...instruction(first, scope), OP.if, TYPE.none, ...arms, OP.end];
  }
  if (op in PLAIN) return [...instructions([first, ...rest], scope), ...PLAIN[op]];
  if (op in MEMORY) {
    const offset = Number(first.slice('offset='.length));
    return [...instructions(rest, scope), ...MEMORY[op], 0, ...integer(offset)];
  }
  const [code, list] = NAMED[op];
  return [...instructions(rest, scope), code, ...integer(scope[list].indexOf(first))];
}

/** Assembles `(func $name ...)` forms. Each is exported by its name, and the memory is `env.memory`. */
export function assemble(text: string): Uint8Array<ArrayBuffer> {
  const forms = parse(text) as Expression[][];
  const functions = forms.map((form) => form[1]);
  const i32s = (declarations: readonly Expression[]): number[] => vector(declarations.map(() => [TYPE.i32]));
  const types = forms.map((form) => [
    TYPE.function,
    ...i32s(headed('param', form)),
    ...i32s(headed('result', form)),
  ]);
  const bodies = forms.map(([, , ...parts]) => {
    const own = headed('local', parts);
    const locals = [...headed('param', parts), ...own].map((declaration) => declaration[1]);
    const code = instructions(parts.slice(locals.length + headed('result', parts).length), {
      functions,
      locals,
      labels: [],
    });
    return sized([...vector(own.map(() => [1, TYPE.i32])), ...code, OP.end]);
  });
  const section = (id: number, items: readonly number[][]): number[] => [id, ...sized(vector(items))];
  const memoryOfAnySize = [2, 0, 0];
  return Uint8Array.from([
    ...HEADER,
    ...section(SECTION.types, types),
    ...section(SECTION.imports, [[...name('env'), ...name('memory'), ...memoryOfAnySize]]),
    ...section(
      SECTION.functions,
      forms.map((_, index) => integer(index)),
    ),
    ...section(
      SECTION.exports,
      functions.map((label, index) => [...name(String(label).slice(1)), 0, ...integer(index)]),
    ),
    ...section(SECTION.code, bodies),
  ]);
}
