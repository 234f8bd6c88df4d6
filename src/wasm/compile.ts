// Compiles kernels to WebAssembly at run time, so that they stay readable and need no toolchain.
//
// A kernel is written in a small part of JavaScript: `function`, `let`, `if`, `else`, `while`, `break`,
// `continue`, `return`, assignment, and the operators of opcodes.ts. Parameters and results are 32-bit
// integers; a variable may also hold a vector. `u8[address]` and its kin are the memory. In
// `u8[123 + rest]` the constant costs nothing, and `rest` must not be negative.
import { BUILT_INS, I32, OP, OPERATORS, type Type, VIEWS } from './opcodes.js';

const TOKEN = /[\w.]+|[<>=!+\-|&]=|<<|>>|&&|\|\||\S/g;
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };

/** Signed LEB128, which also serves for sizes and indices. */
function integer(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...integer(value >> 7)];
}

const sized = (bytes: number[]): number[] => integer(bytes.length).concat(bytes);
const list = (items: readonly number[][]): number[] => integer(items.length).concat(...items);
const named = (name: string): number[] => sized([...Buffer.from(name)]);
const section = (id: number, items: readonly number[][]): number[] => [id].concat(sized(list(items)));

/** Reads one function's tokens and writes its code, in one pass. */
class FunctionCompiler {
  readonly parameters: number;
  private readonly code: number[] = [];
  private readonly names: string[] = [];
  private readonly types: Type[] = [];
  /** What a branch to each enclosing block would mean, innermost first. */
  private readonly labels: string[] = [];
  private at = 2;

  constructor(
    private readonly tokens: readonly string[],
    private readonly functions: readonly string[],
  ) {
    while (!this.eat(')')) if (!this.eat(',')) this.declare(this.next(), I32);
    this.parameters = this.names.length;
  }

  body(): number[] {
    this.statement();
    const locals = this.types.slice(this.parameters).map((type) => [1, type]);
    return sized(list(locals).concat(this.code, OP.const, 0, OP.end));
  }

  private statement(): void {
    const word = this.next();
    if (word === '{') while (!this.eat('}')) this.statement();
    else if (word === 'if') this.conditional();
    else if (word === 'while') this.loop();
    else {
      if (word === 'break' || word === 'continue') this.code.push(OP.br, this.labels.indexOf(word));
      else if (word === 'return') this.after(this.expression(), OP.return);
      else if (word === 'let') this.definition(this.next());
      else this.assignment(word);
      this.expect(';');
    }
  }

  private conditional(): void {
    this.after(this.primary(), OP.if, OP.noResult);
    this.labels.unshift('');
    this.statement();
    if (this.eat('else')) {
      this.code.push(OP.else);
      this.statement();
    }
    this.labels.shift();
    this.code.push(OP.end);
  }

  private loop(): void {
    this.code.push(OP.block, OP.noResult, OP.loop, OP.noResult);
    this.labels.unshift('continue', 'break');
    this.after(this.primary(), OP.eqz, OP.brIf, 1);
    this.statement();
    this.labels.splice(0, 2);
    this.code.push(OP.br, 0, OP.end, OP.end);
  }

  private definition(name: string): void {
    this.expect('=');
    this.declare(name, this.expression());
    this.code.push(OP.set, ...integer(this.slotOf(name)));
  }

  private assignment(target: string): void {
    const view = VIEWS.get(target);
    if (view) {
      const offset = this.address();
      this.expect('=');
      return void this.after(this.expression(), ...view.store, 0, ...offset);
    }
    const slot = integer(this.slotOf(target));
    const operator = OPERATORS.get(this.next().slice(0, -1));
    if (operator) this.code.push(OP.get, ...slot);
    this.after(this.expression(), ...(operator ? [operator[1]] : []), OP.set, ...slot);
  }

  private expression(above = 0): Type {
    const type = this.primary();
    for (;;) {
      const token = this.tokens[this.at];
      const [precedence, opcode] = OPERATORS.get(token) ?? [0, 0];
      if (precedence <= above) return type;
      this.at++;
      if (token === '&&') this.code.push(OP.eqz);
      if (opcode === 0) this.code.push(OP.if, I32, OP.const, Number(token === '||'), OP.else);
      this.after(this.expression(precedence), opcode || OP.end);
    }
  }

  private primary(): Type {
    const token = this.next();
    if (token === '!') return this.after(this.primary(), OP.eqz);
    if (token === '-') return this.after(I32, OP.const, ...integer(-Number(this.next())));
    if (/^\d/.test(token)) return this.after(I32, OP.const, ...integer(Number(token) | 0));
    if (token === '(') {
      const type = this.expression();
      this.expect(')');
      return type;
    }
    const view = VIEWS.get(token);
    if (view) return this.after(view.type, ...view.load, 0, ...this.address());
    if (this.eat('(')) return this.call(token);
    const slot = this.slotOf(token);
    return this.after(this.types[slot], OP.get, ...integer(slot));
  }

  private call(name: string): Type {
    while (!this.eat(')')) if (!this.eat(',')) this.expression();
    const [type, code] = BUILT_INS.get(name) ?? [I32, [OP.call, this.indexIn(this.functions, name)]];
    return this.after(type, ...code);
  }

  /** Compiles `[constant + rest]` or `[rest]`, and returns the constant for the instruction. */
  private address(): number[] {
    this.expect('[');
    const constant = /^\d/.test(this.tokens[this.at]) && this.tokens[this.at + 1] === '+';
    const offset = constant ? Number(this.next()) : 0;
    if (constant) this.at++;
    this.expression();
    this.expect(']');
    return integer(offset);
  }

  /** Appends `code` to that of a value of `type`, which has just been compiled. */
  private after(type: Type, ...code: number[]): Type {
    this.code.push(...code);
    return type;
  }

  private declare(name: string, type: Type): void {
    this.names.push(name);
    this.types.push(type);
  }

  private slotOf(name: string): number {
    return this.indexIn(this.names, name);
  }

  private indexIn(names: readonly string[], name: string): number {
    const index = names.lastIndexOf(name);
    if (index < 0) throw new SyntaxError(`kernel ${this.tokens[0]}: unknown name ${name}`);
    return index;
  }

  private next(): string {
    return this.tokens[this.at++];
  }

  private eat(token: string): boolean {
    const found = this.tokens[this.at] === token;
    if (found) this.at++;
    return found;
  }

  private expect(token: string): void {
    if (!this.eat(token))
      throw new SyntaxError(`kernel ${this.tokens[0]}: ${this.next()} instead of ${token}`);
  }
}

/** A module that exports each function of `source` by its name, and imports `env.memory`. */
export function compileKernel(source: string): Uint8Array<ArrayBuffer> {
  const texts = source.replace(/\/\/.*/g, '').split(/\bfunction\b/);
  const tokens = texts.slice(1).map((text) => text.match(TOKEN) ?? []);
  const names = tokens.map(([name = '']) => name);
  const functions = tokens.map((own) => new FunctionCompiler(own, names));
  const types = functions.map(({ parameters }) => [0x60, ...sized(Array(parameters).fill(I32)), 1, I32]);
  const exports = names.map((name, index) => [...named(name), 0, index]);
  const [indices, bodies] = [names.map((_, index) => [index]), functions.map((compiler) => compiler.body())];
  const memoryOfAnySize = [...named('env'), ...named('memory'), 2, 0, 0];
  return Uint8Array.from(
    HEADER.concat(
      section(SECTION.types, types),
      section(SECTION.imports, [memoryOfAnySize]),
      section(SECTION.functions, indices),
      section(SECTION.exports, exports),
      section(SECTION.code, bodies),
    ),
  );
}
