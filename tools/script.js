// Writes the command as one script, with V8's bytecode beside it. Compiling it would be a tenth of a short job, on each thread.
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const SCRIPT = 'command.js';

/** V8 may crash on the bytecode of another build of Node, so that is named for the one that made it. Launchers have this function too. */
function bytecodeName() {
  const { size } = statSync(process.execPath, { throwIfNoEntry: false }) ?? {};
  return `command-${process.version}-${process.platform}-${process.arch}-${size}.bytecode`;
}

/** `body` is linked code for dist/ that returns a list of programs. */
export function writeScript(body) {
  const source = `'use strict';\n(function ($createRequire, $url) {\n${body}\n})`;
  writeFileSync(`dist/${SCRIPT}`, source);
  for (const name of readdirSync('dist')) if (name.endsWith('.bytecode')) rmSync(`dist/${name}`);
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: `resieve/dist/${SCRIPT}` });
  // Bytecode serves only a process with the flags under which it was saved.
  setFlagsFromString('--lazy');
  writeFileSync(`dist/${bytecodeName()}`, script.createCachedData());
}

/** A module for a folder of dist/ that runs one of the programs. To import `node:fs` would load much that it does not need. */
export function launcherOf(index) {
  return `#!/usr/bin/env node
import { createRequire } from 'node:module';
const builtIn = createRequire(import.meta.url);
const [{ existsSync, readFileSync, statSync }, { Script }] = [builtIn('node:fs'), builtIn('node:vm')];
${bytecodeName}
const [source, bytecode] = ['${SCRIPT}', bytecodeName()].map((name) => new URL('../' + name, import.meta.url));
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(source, 'latin1'), { filename: source.href, cachedData });
await script.runInThisContext()(createRequire, source.href)[${index}]();
`;
}
