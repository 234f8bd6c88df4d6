import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** A new folder with `files` in it, removed when the process ends. Returns a function from names to paths. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'resieve-test-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = '') => join(folder, name);
}

const folders = [];
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export async function* chunked(bytes, nextSize) {
  for (let at = 0; at < bytes.length; ) {
    const chunk = bytes.subarray(at, at + nextSize());
    at += chunk.length;
    yield chunk;
  }
}
