import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import test from 'node:test';

// These count what is held, each in a process of its own.

/** For scripts that count memories: `liveMemories` gives those that are not garbage. */
const COUNTING = `
  const made = [];
  WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(limits) {
      super(limits);
      // The one in which automata are built is smaller than an arena.
      if (limits.initial > 256) made.push(new WeakRef(this));
    }
  };
  const liveMemories = async () => {
    await new Promise(setImmediate);
    heldBytes();
    return made.filter((memory) => memory.deref()).length;
  };
  const filler = 'some hay. '.repeat(4000);
  let wrong = 0;
  const ask = (set, n) => {
    wrong += String(set.match(filler + 'needle' + n + '; thread' + (n + 1) + ';')) !== '0';
  };
  const make = (n) => compile(['needle' + n + ';', 'thread' + n + ';']);
  const hasHome = (set) => set.runner.sieve.tenant.home !== undefined;
  // Its home has an arena to itself, and touches hardly any of it.
  const makeLarge = () => {
    const set = make(0);
    set.runner.sieve.tenant.codeBytes = 17 << 20;
    set.match('a');
    return set;
  };`;

function run(script) {
  const preamble = `
    import { compile } from './dist/index.js';
    const heldBytes = () => {
      for (let i = 0; i < 3; i++) gc();
      return process.memoryUsage().arrayBuffers;
    };`;
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['--expose-gc', '--input-type=module', '-e', preamble + script],
    { encoding: 'utf8' },
  );
  assert.equal(stderr, '');
  return JSON.parse(stdout);
}

test('sets keep nothing of the size of their last text', () => {
  const held = run(`
    const asks = [
      () => compile(['a']).count,
      () => compile(['a']).extract,
      () => compile(['e'], { ignoreAccents: true }).count,
      () => compile(['a.{0,90}zq', 'é.{0,90}qz']).match,
    ].flatMap((make) => [make(), make(), make()]);
    const before = heldBytes();
    (() => {
      const text = Buffer.from('é a zq qz '.repeat(5e5));
      for (const ask of asks) ask(text);
    })();
    console.log(JSON.stringify([heldBytes() - before, asks.length]));`);
  assert.ok(held[0] < 10e6, `${held[0]} bytes are held`);
});

test('sets take turns in a few memories, and one whose table has been given up makes it again', () => {
  const { memories, reloaded, wrong } = run(`
    import { MAX_ARENAS } from './dist/wasm/arena.js';
    ${COUNTING}
    const sets = Array.from({ length: 1000 }, (_, n) => make(n));
    for (let pass = 0; pass < 3; pass++) sets.forEach(ask);
    const memories = [await liveMemories(), sets.filter((set) => !hasHome(set)).length];
    const others = Array.from({ length: 2 * MAX_ARENAS }, makeLarge);
    const reloaded = [hasHome(sets[0])];
    ask(sets[0], 0);
    reloaded.push(hasHome(sets[0]));
    sets.forEach(ask);
    memories.push((await liveMemories()) - MAX_ARENAS, others.length);
    console.log(JSON.stringify({ memories, reloaded, wrong }));`);
  assert.ok(memories[0] < 10 && memories[1] === 0 && memories[2] <= 0, String(memories));
  assert.deepEqual([reloaded, wrong], [[false, true], 0]);
});

test('a few live sets do not keep the tables of many that are gone, and a set in use keeps its own', () => {
  const { live, all, keptTheirs, wrong } = run(`
    ${COUNTING}
    const busy = Array.from({ length: 300 }, (_, n) => make(n));
    busy.forEach(ask);
    // The first lies idle.
    const tenants = [makeLarge(), ...busy].map(({ runner }) => runner.sieve.tenant);
    const tickets = tenants.map(({ ticket }) => ticket);
    const kept = [];
    for (let n = 0; n < 12_000; n++) {
      const set = make(n);
      ask(set, n);
      if (n % 50 === 0) kept.push(set);
      if (n % 300 === 0) busy.forEach(ask);
    }
    const [live, all] = [await liveMemories(), made.length];
    const keptTheirs = tenants.every(({ home, ticket }, i) => home && ticket === tickets[i]);
    kept.forEach((set, i) => ask(set, 50 * i));
    console.log(JSON.stringify({ live, all, keptTheirs, wrong }));`);
  assert.ok(live <= 7 && all > 20, `${live} of ${all} memories are alive`);
  assert.deepEqual([keptTheirs, wrong], [true, 0]);
});

test('a large set that was the last in use takes its memory with it', () => {
  const live = run(`
    ${COUNTING}
    let set = make(0);
    set.runner.sieve.tenant.codeBytes = 40 << 20;
    set.match('a');
    const before = await liveMemories();
    set = undefined;
    console.log(JSON.stringify([before, await liveMemories()]));`);
  assert.deepEqual(live, [1, 0]);
});

test("RE2's objects are dropped for all sets together, and only when they may hold more than the budget", () => {
  const drops = run(`
    import { budget } from './dist/engine/cache-budget.js';
    // As if each run had taken a second and the process had grown by a gigabyte.
    let [now, rss] = [0, 0];
    performance.now = () => (now += 1000);
    process.memoryUsage = () => ({ rss: (rss += 2 ** 30), heapTotal: 0, arrayBuffers: 0 });
    // Only RE2 can say what matches before a stray byte.
    const text = Buffer.from('é'.repeat(5000)).subarray(1);
    const dropsAfter = (pattern, sets) => {
      for (let n = 0; n < sets; n++) compile([pattern]).match(text);
      return budget.drops;
    };
    const drops = [dropsAfter('x*', 100), dropsAfter('.{0,30}', 100), dropsAfter('[ab]{0,30}', 100), dropsAfter('(?:a|b){0,30}', 100)];
    process.memoryUsage = () => ({ rss: 0, heapTotal: 0, arrayBuffers: 0 });
    console.log(JSON.stringify([...drops, dropsAfter('.{0,30}', 100)]));`);
  assert.deepEqual(drops, [0, 4, 8, 12, 12]);
});

test('RegExp does not keep the last text', () => {
  const script = `
    const count = compile(['(?<!no )spam'], { backtracking: true }).count('spam '.repeat(1000)).get(0);
    console.log(JSON.stringify([count, RegExp.input.length]));`;
  assert.deepEqual(run(script), [1000, 0]);
});
