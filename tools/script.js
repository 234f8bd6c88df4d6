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
  // V8 checks only a source's length, so a launcher compares it with this copy.
  writeFileSync(`dist/${bytecodeName()}`, Buffer.concat([Buffer.from(source), script.createCachedData()]));
}

/** A module for a folder of dist/ that runs one of the programs. To import `node:fs` would load much that it does not need. */
export function launcherOf(index) {
  return `#!/usr/bin/env node
import { createRequire } from 'node:module';
const builtIn = createRequire(import.meta.url);
const [{ existsSync, readFileSync, realpathSync, statSync }, { pathToFileURL }, { Script }] = ['fs', 'url', 'vm'].map(builtIn);
${bytecodeName}
const own = pathToFileURL(realpathSync(new URL(import.meta.url)));
const [url, savedUrl] = ['${SCRIPT}', bytecodeName()].map((name) => new URL('../' + name, own));
const [source, saved] = [readFileSync(url), existsSync(savedUrl) ? readFileSync(savedUrl) : Buffer.alloc(0)];
const cachedData = source.equals(saved.subarray(0, source.length)) ? saved.subarray(source.length) : undefined;
const script = new Script(source.toString(), { filename: url.href, cachedData });
await script.runInThisContext()(createRequire, url.href)[${index}]();
`;
}
