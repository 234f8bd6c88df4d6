// Joins each program of dist/, and the library, with the modules that it imports, into one file. Node takes about
// a millisecond to load a module, and every process and every thread would pay that some 150 times.
import { readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';

const PROGRAMS = ['dist/cli/main.js', 'dist/jobs/worker.js', 'dist/join/resieve-worker.js'];

/** Bundlers get the library's own modules, by the condition "module" of package.json. */
const [LIBRARY, LINKED_LIBRARY] = ['dist/index.js', 'dist/linked.js'];

/** Those on lines of their own, and the names beside the values of enums. */
const COMMENTS = /^ *(?:\/\*\*[\s\S]*?\*\/|\/\/ .*)\n| \/\* \w+\.\w+ \*\//gm;

const PRELUDE = `import { createRequire as $createRequire } from 'node:module';
const $builtIn = $createRequire(import.meta.url);
const $once = (run, exports) => () => (exports ??= run());
`;

/** It knows only the forms that the compiler writes for src/. Any other is left, and is then a syntax error. */
function link(program) {
  const wrappers = new Map();
  /** An exported `let` is declared at the top, so that all modules see it change. No other export may have its name. */
  const variables = new Set();

  function reference(from, specifier) {
    if (specifier.startsWith('node:')) return `$builtIn('${specifier}')`;
    const path = posix.join(posix.dirname(from), specifier);
    const name = `$${path.replace(/\W/g, '_')}`;
    if (!wrappers.has(name)) {
      wrappers.set(name, '');
      // In parentheses, V8 compiles a function as it first reads it, and does not read it twice.
      wrappers.set(name, `const ${name} = $once((function () {\n${bodyOf(path).join('\nreturn ')};\n}));\n`);
    }
    return `${name}()`;
  }

  /** A module's code, and an object of its exports. */
  function bodyOf(path) {
    const exported = [];
    const ownUrl = `new URL('${posix.relative(posix.dirname(program), path)}', import.meta.url).href`;
    const code = readFileSync(path, 'utf8')
      .replace(COMMENTS, '')
      .replace(/^import (\{[^}]*\}) from '(.*)';$/gm, (_, names, from) => {
        const module = reference(path, from);
        const constants = names.match(/\w+(?: as \w+)?/g).filter((name) => !variables.has(name));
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

  const [, shebang = '', code] = /^(#![^\n]*\n)?(.*)$/s.exec(bodyOf(program)[0]);
  return (
    shebang +
    PRELUDE +
    [...variables].map((name) => `let ${name};\n`).join('') +
    [...wrappers.values()].join('') +
    code
  );
}

for (const program of PROGRAMS) writeFileSync(program, link(program));
writeFileSync(LINKED_LIBRARY, link(LIBRARY));
