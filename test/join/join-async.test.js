import assert from 'node:assert/strict';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import test from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { compile, join, joinAsync } from 'resieve';
import { Language, Random } from '../../build/corpus/generate.js';
import { collect } from '../support/files.js';

const running = new Set();
let started = 0;
process.on('worker', (worker) => {
  started++;
  running.add(worker);
  worker.on('exit', () => running.delete(worker));
});
test.afterEach(() => assert.equal(running.size, 0, 'no thread is left'));

function endless(text) {
  const state = { read: 0, closed: false };
  function* documents() {
    try {
      for (;;) yield ++state.read && text;
    } finally {
      state.closed = true;
    }
  }
  return [documents(), state];
}

test('many batches on several workers keep their order, and documents stay on this thread', async () => {
  const language = new Language('greek', new Random(1));
  const texts = [
    ...language.documents(3000, 40),
    'α'.repeat(1.5e6),
    null,
    '',
    ...language.documents(20, 20_000),
  ];
  const documents = texts.map((text) => ({ text, method() {} }));
  const set = compile(language.topics(60));
  const options = { how: 'full', detail: 'first' };
  const rows = await collect(joinAsync(documents, set, { ...options, workers: 3 }));
  assert.deepEqual(rows, [...join(documents, set, options)]);
  assert.equal(rows[0].document, documents[0]);
});

test('every engine reads the buffers that workers share, also between outsize texts', async () => {
  const patterns = ['(\\d+)é', '^\\pL*$', '^\\PL*$', '(?<!x)7\\d', '\\C{3}$'];
  const set = compile(patterns, { backtracking: true });
  const texts = Array.from({ length: 400 }, (_, n) =>
    Buffer.from(`${'x'.repeat(n % 50 === 49 ? 3e6 : 100 * n)}${n % 3 ? n : ''}${n % 2 ? 'é' : ''}`),
  );
  for (const detail of [undefined, 'count', 'all']) {
    const withoutTexts = (rows) => rows.map((row) => ({ ...row, document: null }));
    assert.deepEqual(
      withoutTexts(await collect(joinAsync(texts, set, { detail, workers: 2 }))),
      withoutTexts([...join(texts, set, { detail })]),
    );
  }
});

test('with workers, this thread still refuses a bad pattern, and matches a text that cannot be bytes', async () => {
  assert.throws(() => joinAsync([], ['('], { workers: 2 }), { name: 'CompileError' });
  const rows = await collect(joinAsync(['ab', 'a\ud800'], ['a.'], { workers: 2, detail: 'first' }));
  assert.deepEqual(
    rows.map((row) => row.matches[0].text),
    ['ab', 'a\ud800'],
  );
});

test("'auto' starts no thread for a small job", async () => {
  const before = started;
  assert.equal((await collect(joinAsync(Array(500).fill('a cat'), ['cat']))).length, 500);
  assert.equal(started, before);
});

test("'auto' moves a long job to threads without a gap in its rows", {
  skip: availableParallelism() < 2,
}, async () => {
  let workers = 0;
  let index = 0;
  let rowsSince = 0;
  const onProgress = (progress) => {
    workers = progress.workers;
  };
  for await (const row of joinAsync(endless(`${'hay '.repeat(20_000)}cat`)[0], ['cat'], { onProgress })) {
    assert.equal(row.documentIndex, index++);
    if (workers > 0 && ++rowsSince > 100) break;
  }
});

test('a worker that dies is an error, after rows without a gap', async () => {
  const [documents, state] = endless('a');
  let index = 0;
  await assert.rejects(async () => {
    for await (const row of joinAsync(documents, ['a'], { workers: 2 })) {
      assert.equal(row.documentIndex, index++);
      if (index > 1) continue;
      // A late reply may leave the worker idle, and then nothing else keeps the process alive for this wait.
      const timer = setInterval(() => {}, 1000);
      await [...running][0].terminate();
      clearInterval(timer);
    }
  }, /a worker thread stopped/);
  assert.ok(state.closed);
});

for (const workers of [0, 2]) {
  const run = (documents, options) => joinAsync(documents, ['a'], { workers, ...options });

  test(`${workers} workers: Node streams, web streams and async generators are sources`, async () => {
    async function* generate() {
      yield* ['a', 'b', 'a'];
    }
    for (const source of [generate(), Readable.from(generate()), ReadableStream.from(generate())]) {
      assert.deepEqual(
        (await collect(run(source))).map((row) => row.documentIndex),
        [0, 2],
      );
    }
  });

  test(`${workers} workers: a source may fill the same buffer again`, async () => {
    const buffer = Buffer.alloc(1);
    function* documents() {
      for (const char of 'aba') yield buffer.fill(char);
    }
    assert.deepEqual(
      (await collect(run(documents()))).map((row) => row.documentIndex),
      [0, 2],
    );
  });

  test(`${workers} workers: reading waits for the consumer, and a break closes the source`, async () => {
    const [documents, state] = endless('a'.repeat(10_000));
    for await (const _ of run(documents)) {
      await delay(200);
      assert.ok(state.read <= (workers === 0 ? 1 : 600), `read ${state.read}`);
      break;
    }
    assert.ok(state.closed);
  });

  test(`${workers} workers: the rows before a source's error or a bad document all arrive`, async () => {
    function* failing() {
      yield* Array(2500).fill('a');
      throw new Error('disk on fire');
    }
    for (const [source, message] of [
      [failing(), /disk on fire/],
      [[...Array(2500).fill('a'), 5], /document 2500/],
    ]) {
      let rows = 0;
      await assert.rejects(async () => {
        for await (const _ of run(source)) rows++;
      }, message);
      assert.equal(rows, 2500);
    }
  });

  test(`${workers} workers: a stalled source holds back neither rows nor an abort`, async () => {
    let cancelled = false;
    const nodeStream = new Readable({ objectMode: true, read() {} });
    nodeStream.push('a');
    const webStream = new ReadableStream({
      start: (controller) => controller.enqueue('a'),
      cancel() {
        cancelled = true;
      },
    });
    async function* stuck() {
      yield 'a';
      await new Promise(() => {});
    }
    for (const source of [nodeStream, webStream, stuck()]) {
      const controller = new AbortController();
      const rows = run(source, { signal: controller.signal });
      assert.equal((await rows.next()).value.documentIndex, 0);
      setTimeout(() => controller.abort(), 10);
      await assert.rejects(rows.next(), { name: 'AbortError' });
    }
    assert.ok(nodeStream.destroyed && cancelled);
  });

  test(`${workers} workers: an abort stops an endless job that gives no rows`, async () => {
    const [documents, state] = endless('b');
    await assert.rejects(collect(run(documents, { signal: AbortSignal.timeout(100) })), {
      name: 'TimeoutError',
    });
    assert.ok(state.closed);
    await assert.rejects(collect(run(['a'], { signal: AbortSignal.abort(new Error('early')) })), /early/);
  });

  test(`${workers} workers: the source, the text function and onProgress can each abort the job`, async () => {
    const reason = new Error('enough');
    for (const at of [0, 3000]) {
      for (const from of ['generator', 'async generator', 'text', 'onProgress']) {
        const controller = new AbortController();
        const abortAt = (place, count) => place === from && count >= at && controller.abort(reason);
        let closed = false;
        function* numbers() {
          try {
            for (let n = 0; ; n++) {
              abortAt('generator', n);
              yield n;
            }
          } finally {
            closed = true;
          }
        }
        async function* thenStuck() {
          for (let n = 0; n < at; n++) yield n;
          controller.abort(reason);
          await new Promise(() => {});
        }
        const rows = run(from === 'async generator' ? thenStuck() : numbers(), {
          signal: controller.signal,
          text: (n) => abortAt('text', n) || 'a',
          onProgress: ({ documents }) => abortAt('onProgress', documents),
        });
        await assert.rejects(collect(rows), (error) => error === reason);
        assert.equal(closed, from !== 'async generator');
      }
    }
  });

  test(`${workers} workers: progress ends with the totals`, async () => {
    const reports = [];
    await collect(run(['a', 'é', null], { how: 'left', onProgress: (progress) => reports.push(progress) }));
    assert.deepEqual(reports.at(-1), { documents: 3, bytes: 3, rows: 3, workers });
  });
}

test('an abort stops the threads even if no more rows are asked for', async () => {
  const controller = new AbortController();
  const rows = joinAsync(endless('a')[0], ['a'], { workers: 1, signal: controller.signal });
  await rows.next();
  const exited = once([...running][0], 'exit');
  controller.abort();
  await exited;
  await assert.rejects(rows.next(), { name: 'AbortError' });
});
