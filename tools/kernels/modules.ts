// What the names at the top of a kernel's modules stand for.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Definition, parseFunction } from './parse.js';

/** A function of a module. */
export class Routine {
  private parsed: Definition | undefined;

  constructor(
    readonly name: string,
    readonly module: Module,
    private readonly source: string,
    /** Those of its comment, such as `@inline`. */
    readonly tags: readonly string[],
  ) {}

  get isHost(): boolean {
    return this.tags.includes('@host');
  }

  get definition(): Definition {
    this.parsed ??= parseFunction(this.source);
    return this.parsed;
  }
}

/** A module's `let`. */
export class Variable {
  constructor(
    readonly name: string,
    readonly start: unknown,
  ) {}
}

const IMPORT = /^import \{([^}]*)\} from '(\.[^']*)';$/gm;
const FUNCTION = /^(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?(?:export )?function (\w+)(\([\s\S]*?^\})$/gm;
const VALUE = /^(?:export )?(const|let) (\w+|\[[^\]]*\])/gm;

export class Module {
  /** By name: a Routine, a Variable, or the value of a constant. */
  readonly names = new Map<string, unknown>();

  private static readonly loaded = new Map<string, Module>();

  static async load(path: string): Promise<Module> {
    const known = Module.loaded.get(path);
    if (known) return known;
    const module = new Module();
    Module.loaded.set(path, module);
    await module.read(path, readFileSync(path, 'utf8'));
    return module;
  }

  private async read(path: string, source: string): Promise<void> {
    for (const [, list, from] of source.matchAll(IMPORT)) {
      const { names } = await Module.load(resolve(dirname(path), from));
      for (const [, name, alias = name] of list.matchAll(/(\w+)(?: as (\w+))?/g))
        this.names.set(alias, names.get(name));
    }
    for (const [, comment = '', name, rest] of source.matchAll(FUNCTION))
      this.names.set(name, new Routine(name, this, rest, comment.match(/@\w+/g) ?? []));
    const declared = [...source.matchAll(VALUE)].flatMap(([, kind, names]) =>
      Array.from(names.matchAll(/\w+/g), ([name]) => ({ kind, name })),
    );
    const values = await valuesIn(
      path,
      source,
      declared.map(({ name }) => name),
    );
    for (const { kind, name } of declared)
      this.names.set(name, kind === 'let' ? new Variable(name, values[name]) : values[name]);
  }
}

/** Runs a copy of the module that also gives the values which it keeps to itself. */
async function valuesIn(
  path: string,
  source: string,
  names: readonly string[],
): Promise<Record<string, unknown>> {
  const copy = path.replace(/\.js$/, `.${process.pid}.js`);
  writeFileSync(copy, `${source}\nexport const $values = { ${names.join(', ')} };`);
  try {
    return (await import(pathToFileURL(copy).href)).$values;
  } finally {
    rmSync(copy);
  }
}
