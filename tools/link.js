// Joins each program of dist/, and the library, with the modules that it imports, into one file. Node takes about
// a millisecond to load a module, and every process and every thread would pay that some 150 times.
import { readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { launcherOf, writeScript } from './script.js';

/** The programs of the command share one script, which script.js compiles ahead. */
const COMMAND = ['dist/cli/main.js', 'dist/jobs/worker.js'];

/** A bundler may take this one along, so it stays a module. */
const JOIN_WORKER = 'dist/join/resieve-worker.js';

/**
 * The library's entries share one file, which has all that the first needs, since their modules know each other's
 * objects. Bundlers get the modules themselves, by the condition "module" of package.json.
 */
const LIBRARY = { 'dist/index.js': 'dist/linked.js', 'dist/io/index.js': 'dist/linked-io.js' };
const SHARED = 'linked-shared.js';

/** Those on lines of their own, and the names beside the values of enums. */
const COMMENTS = /^ *(?:\/\*\*[\s\S]*?\*\/|\/\/ .*)\n| \/\* \w+\.\w+ \*\//gm;

/** V8 holds and reads a source with one wide character at two bytes for each. None may stand after a backslash or in `String.raw`. */
const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Linked code finds Node's modules and its own place through these two. A script is given them. */
const IN_A_MODULE = `import { createRequire as $createRequire } from 'node:module';
const $url = import.meta.url;
`;

const PRELUDE = `const $builtIn = $createRequire($url);
const $once = (run, exports) => () => (exports ??= run());
`;

/**
 * Gives the `own` code of each of `entries` for a file in `folder`, and that of the `modules` which they need beyond those of
 * `shared`. It knows only the forms that the compiler writes for src/. Any other is left, and is then a syntax error.
 */
function link(entries, folder, shared = { wrappers: new Map(), variables: new Set() }) {
  const wrappers = new Map();
  /** An exported `let` is declared at the top, so that all modules see it change. No other export may have its name. */
  const variables = new Set();

  function reference(from, specifier) {
    if (specifier.startsWith('node:')) return `$builtIn('${specifier}')`;
    const path = posix.join(posix.dirname(from), specifier);
    const name = `$${path.replace(/\W/g, '_')}`;
    if (!wrappers.has(name) && !shared.wrappers.has(name)) {
      wrappers.set(name, '');
      // In parentheses, V8 compiles a function as it first reads it, and does not read it twice.
      wrappers.set(name, `const ${name} = $once((function () {\n${bodyOf(path).join('\nreturn ')};\n}));\n`);
    }
    return `${name}()`;
  }

  /** A module's code, and an object of its exports. */
  function bodyOf(path) {
    const exported = [];
    const ownUrl = `new URL('${posix.relative(folder, path)}', $url).href`;
    const code = readFileSync(path, 'utf8')
      .replace(COMMENTS, '')
      .replace(/[\x80-\uffff]/g, escaped)
      .replace(/^import (\{[^}]*\}) from '(.*)';$/gm, (_, names, from) => {
        const module = reference(path, from);
        const constants = names
          .match(/\w+(?: as \w+)?/g)
          .filter((name) => !variables.has(name) && !shared.variables.has(name));
        return `const { ${constants.join(', ').replaceAll(' as ', ': ')} } = ${module};`;
      })
      .replace(/^export let (\w+)/gm, (_, name) => {
        variables.add(name);
        return name;
      })
      .replace(
        /^export (\{[^}]*\}) from '(.*)';$/gm,
        (_, names, from) => `const ${names} = ${reference(path, from)};\nexport ${names};`,
      )
      .replace(/\bimport\('(.*?)'\)/g, (_, from) => reference(path, from))
      .replace(/^export \{\};$/m, '')
      .replace(
        /^export ((?:async )?(?:function\*?|class|const|var) (\w+|\[[^\]]*\]))/gm,
        (_, declaration, names) => {
          exported.push(...names.match(/\w+/g));
          return declaration;
        },
      )
      .replaceAll('import.meta.url', ownUrl);
    return [code, `{ ${exported.join(', ')} }`];
  }

  const own = entries.map((entry) => bodyOf(entry)[0].replace(/^#!.*/, ''));
  const modules =
    PRELUDE + [...variables].map((name) => `let ${name};\n`).join('') + [...wrappers.values()].join('');
  return { modules, own, wrappers, variables };
}

const command = link(COMMAND, 'dist');
writeScript(`${command.modules}return [${command.own.map((code) => `async () => {\n${code}}`)}];`);
for (const [index, program] of COMMAND.entries()) writeFileSync(program, launcherOf(index));

const worker = link([JOIN_WORKER], posix.dirname(JOIN_WORKER));
writeFileSync(JOIN_WORKER, IN_A_MODULE + worker.modules + worker.own[0]);

const shared = link(Object.keys(LIBRARY).slice(0, 1), 'dist');
const names = [...shared.wrappers.keys(), ...shared.variables].join(', ');
writeFileSync(`dist/${SHARED}`, `${IN_A_MODULE}${shared.modules}export { ${names} };\n`);
for (const [entry, file] of Object.entries(LIBRARY)) {
  const { modules, own } = link([entry], 'dist', shared);
  writeFileSync(file, `import { ${names} } from './${SHARED}';\n${IN_A_MODULE}${modules}${own[0]}`);
}
