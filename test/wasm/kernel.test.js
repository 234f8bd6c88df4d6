import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { compile } from 'resieve';
import { parseFunction } from '../../build/tools/kernels/parse.js';
import { use } from '../../dist/wasm/machine.js';
import { kernelAt } from '../support/kernels.js';
import { check } from '../support/property.js';

const kernel = await kernelAt(new URL('language.js', import.meta.url));
const [compiled, plain] = [kernel.compiled(1), kernel.plain(1)];
const integers = fc.oneof(fc.integer(), fc.integer({ min: -12, max: 12 }));

for (const name of Object.keys(plain.entries)) {
  test(`a compiled kernel equals its plain twin: ${name}`, () => {
    use(plain.memory);
    const property = fc.property(integers, integers, (a, b) =>
      assert.equal(compiled.entries[name](a, b), plain.entries[name](a, b)),
    );
    check(property, 2000);
  });
}

test('what is not in the language is refused', () => {
  for (const source of [
    '(a) { return a % 2; }',
    '(a) { return () => a; }',
    "() { return 'a'; }",
    '(a) { const { b } = a; }',
  ])
    assert.throws(() => parseFunction(source), /a kernel cannot have/);
});

test('the build has given sets their WebAssembly', () => {
  const set = compile(['needle']);
  set.match('hay');
  assert.equal(set.runner.sieve.tenant.home.plot.instance.isPlain, false);
});
