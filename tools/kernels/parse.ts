// Reads one function of a kernel, as tsc has written it, into a tree.

export type Expression =
  | { kind: 'literal'; value: number | boolean | string }
  | { kind: 'name'; name: string }
  | { kind: 'array'; items: Expression[] }
  | { kind: 'member'; object: Expression; key: Expression }
  | { kind: 'call'; callee: Expression; values: Expression[] }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'not'; operand: Expression }
  | { kind: 'choice'; test: Expression; yes: Expression; no: Expression }
  /** With an `operator`, the value is its right side. With `givesOld` it is `i++` or `i--`. */
  | { kind: 'assign'; target: Expression; operator: string; value: Expression; givesOld: boolean };

export type Statement =
  | { kind: 'block'; body: Statement[] }
  | { kind: 'declare'; isConstant: boolean; names: [name: string, value: Expression][] }
  | { kind: 'do'; expressions: Expression[] }
  | { kind: 'if'; test: Expression; yes: Statement; no: Statement }
  | { kind: 'loop'; test: Expression; body: Statement; update: Statement }
  | { kind: 'each'; name: string; list: Expression; body: Statement }
  | { kind: 'switch'; value: Expression; cases: { label: Expression | undefined; body: Statement[] }[] }
  | { kind: 'break' | 'continue' }
  | { kind: 'return'; value: Expression };

export interface Definition {
  readonly parameters: readonly string[];
  readonly body: Statement;
  /** Its number of tokens. */
  readonly size: number;
  /** The names that it assigns to. */
  readonly assigned: ReadonlySet<string>;
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
const TOKEN = /\d[\w.]*|\w+|[=!]==|\+\+|--|&&|\|\||(?:>>>?|<<|[<>+\-*/|&^])=?|\S/g;

/** The weakest first. */
const OPERATORS = ['||', '&&', '|', '^', '&', '=== !==', '< > <= >=', '<< >> >>>', '+ -', '* /'];
const ASSIGNMENT = /^(>>>?|<<|[+\-*|&^]|)=$/;

const literal = (value: number | boolean | string): Expression => ({ kind: 'literal', value });
const binary = (operator: string, left: Expression, right: Expression): Expression => ({
  kind: 'binary',
  operator,
  left,
  right,
});

const NOTHING: Statement = { kind: 'block', body: [] };

/** `source` starts at the parenthesis before the parameters. */
export function parseFunction(source: string): Definition {
  const tokens = source.replace(COMMENT, '').match(TOKEN) ?? [];
  const parser = new Parser(tokens);
  parser.expect('(');
  const parameters = parser.list(')', () => parser.next());
  return { parameters, body: parser.statement(), size: tokens.length, assigned: parser.assigned };
}

class Parser {
  readonly assigned = new Set<string>();
  private at = 0;

  constructor(private readonly tokens: readonly string[]) {}

  statement(): Statement {
    if (this.eat('{')) return { kind: 'block', body: this.statementsUpTo('}', this.eat) };
    if (this.eat('if')) {
      const [test, yes] = [this.primary(), this.statement()];
      return { kind: 'if', test, yes, no: this.eat('else') ? this.statement() : NOTHING };
    }
    if (this.eat('while'))
      return { kind: 'loop', test: this.inParentheses(), body: this.statement(), update: NOTHING };
    if (this.eat('for')) return this.forLoop();
    if (this.eat('switch')) return this.cases();
    return this.simple(';');
  }

  /** Items with commas between them. */
  list<T>(end: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.eat(end)) {
      if (items.length > 0) this.expect(',');
      items.push(item());
    }
    return items;
  }

  next(): string {
    if (this.at === this.tokens.length) throw new SyntaxError('it ends too early');
    return this.tokens[this.at++];
  }

  expect(token: string): void {
    if (!this.eat(token)) throw this.unexpected();
  }

  private simple(end: string): Statement {
    const word = this.tokens[this.at];
    if (word === 'break' || word === 'continue') {
      this.at++;
      this.expect(end);
      return { kind: word };
    }
    if (this.eat('return'))
      return { kind: 'return', value: this.list(end, this.expression)[0] ?? literal(0) };
    if (!this.eat('const') && !this.eat('let'))
      return { kind: 'do', expressions: this.list(end, this.expression) };
    const names = this.list(end, (): [string, Expression] => [
      this.next(),
      this.eat('=') ? this.expression() : literal(0),
    ]);
    return { kind: 'declare', isConstant: word === 'const', names };
  }

  private forLoop(): Statement {
    this.expect('(');
    if (this.tokens[this.at + 2] === 'of') {
      const [, name] = [this.next(), this.next(), this.next()];
      return { kind: 'each', name, list: this.list(')', this.expression)[0], body: this.statement() };
    }
    const start = this.simple(';');
    const [test = literal(true)] = this.list(';', this.expression);
    const update = this.simple(')');
    return { kind: 'block', body: [start, { kind: 'loop', test, update, body: this.statement() }] };
  }

  private cases(): Statement {
    const value = this.inParentheses();
    const cases: { label: Expression | undefined; body: Statement[] }[] = [];
    for (this.expect('{'); !this.eat('}'); ) {
      const label = this.next() === 'case' ? this.expression() : undefined;
      this.expect(':');
      cases.push({ label, body: this.statementsUpTo('case default }', this.sees) });
    }
    return { kind: 'switch', value, cases };
  }

  private statementsUpTo(end: string, ends: (tokens: string) => boolean): Statement[] {
    const body: Statement[] = [];
    while (!ends(end)) body.push(this.statement());
    return body;
  }

  private readonly expression = (): Expression => {
    const left = this.operation(0);
    if (this.eat('?')) {
      const yes = this.expression();
      this.expect(':');
      return { kind: 'choice', test: left, yes, no: this.expression() };
    }
    const [, operator] = ASSIGNMENT.exec(this.tokens[this.at]) ?? [];
    if (operator === undefined) return left;
    this.at++;
    return this.assignment(left, operator, this.expression(), false);
  };

  private assignment(target: Expression, operator: string, value: Expression, givesOld: boolean): Expression {
    if (target.kind === 'name') this.assigned.add(target.name);
    return { kind: 'assign', target, operator, value, givesOld };
  }

  private operation(level: number): Expression {
    if (level === OPERATORS.length) return this.unary();
    let left = this.operation(level + 1);
    while (this.sees(OPERATORS[level])) left = binary(this.next(), left, this.operation(level + 1));
    return left;
  }

  private unary(): Expression {
    if (this.eat('!')) return { kind: 'not', operand: this.unary() };
    if (this.eat('-')) return binary('-', literal(0), this.unary());
    if (this.eat('~')) return binary('^', this.unary(), literal(-1));
    if (this.eat('void')) return this.unary();
    if (this.sees('++ --')) {
      const [operator] = this.next();
      return this.assignment(this.unary(), operator, literal(1), false);
    }
    let value = this.primary();
    for (;;) {
      if (this.eat('.')) value = { kind: 'member', object: value, key: literal(this.next()) };
      else if (this.eat('['))
        value = { kind: 'member', object: value, key: this.list(']', this.expression)[0] };
      else if (this.eat('('))
        value = { kind: 'call', callee: value, values: this.list(')', this.expression) };
      else return this.sees('++ --') ? this.assignment(value, this.next()[0], literal(1), true) : value;
    }
  }

  private primary(): Expression {
    if (this.sees('(')) return this.inParentheses();
    if (this.eat('[')) return { kind: 'array', items: this.list(']', this.expression) };
    if (!/^\w/.test(this.tokens[this.at])) throw this.unexpected();
    const word = this.next();
    if (/^\d/.test(word)) return literal(Number(word.replaceAll('_', '')));
    return word === 'true' || word === 'false' ? literal(word === 'true') : { kind: 'name', name: word };
  }

  private inParentheses(): Expression {
    this.expect('(');
    const value = this.expression();
    this.expect(')');
    return value;
  }

  /** Whether one of these tokens is next. */
  private readonly sees = (tokens: string): boolean => tokens.split(' ').includes(this.tokens[this.at]);

  private readonly eat = (token: string): boolean => {
    const found = this.tokens[this.at] === token;
    if (found) this.at++;
    return found;
  };

  private unexpected(): SyntaxError {
    return new SyntaxError(
      `a kernel cannot have "${this.tokens.slice(Math.max(0, this.at - 3), this.at + 3).join(' ')}"`,
    );
  }
}
