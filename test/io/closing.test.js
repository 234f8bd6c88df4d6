import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, writeSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import test from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { joinAsync } from 'resieve';
import { readDocuments } from 'resieve/io';
import { collect, folderWith } from '../support/files.js';

const LINE = Buffer.from('a cat\n');

/** Each gives `next()` for ever, and calls `closed` when it is closed. */
const SOURCES = {
  'a stream of Node': (next, closed) =>
    new Readable({
      read() {
        next().then((chunk) => this.push(chunk));
      },
      destroy: (error, done) => done(closed() ?? error),
    }),
  'a web stream': (next, closed) =>
    new ReadableStream({ pull: async (controller) => controller.enqueue(await next()), cancel: closed }),
  'an iterator': (next, closed) => ({
    [Symbol.asyncIterator]: () => ({
      next: async () => ({ value: await next() }),
      return: async () => ({ done: true, value: closed() }),
    }),
  }),
};

/** Takes the first row, and ends the join while it waits for the second. */
async function abortWaiting(input, options) {
  const controller = new AbortController();
  const rows = joinAsync(readDocuments(input), ['cat'], { ...options, signal: controller.signal });
  assert.equal((await rows.next()).value.document.text, 'a cat');
  const waiting = rows.next();
  setTimeout(() => controller.abort(new Error('enough')), 20);
  await assert.rejects(waiting, /^Error: enough$/);
}

for (const [way, options] of [
  ['in batches', {}],
  ['one by one', { text: ({ text }) => text }],
]) {
  test(`an abort closes the stream on which a reader waits, ${way}`, async () => {
    for (const bytes of [LINE, gzipSync(LINE)]) {
      const stream = new PassThrough();
      stream.write(bytes);
      await abortWaiting(stream, options);
      assert.equal(stream.destroyed, true);
    }
    let isCancelled = false;
    const web = new ReadableStream({
      start: (controller) => controller.enqueue(LINE),
      cancel() {
        isCancelled = true;
      },
    });
    await abortWaiting(web, options);
    assert.deepEqual([isCancelled, web.locked], [true, false]);
  });
}

test('a process ends after an abort, though the writer of its pipe goes on', {
  skip: process.platform !== 'linux',
}, async () => {
  const fifo = folderWith()('fifo');
  spawnSync('mkfifo', [fifo]);
  const writer = openSync(fifo, 'r+');
  for (const input of [fifo, '-']) {
    const script = `
      import { joinAsync } from 'resieve';
      import { readDocuments } from 'resieve/io';
      const controller = new AbortController();
      try {
        for await (const row of joinAsync(readDocuments(process.argv[1]), ['cat'], { signal: controller.signal }))
          setTimeout(() => controller.abort('enough'), 20);
      } catch (reason) {
        console.log(reason);
      }`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', script, '--', input], {
      timeout: 60_000,
    });
    if (input === fifo) writeSync(writer, LINE);
    else child.stdin.write(LINE);
    const [output, [status]] = await Promise.all([collect(child.stdout), once(child, 'exit')]);
    assert.deepEqual([output.join(''), status], ['enough\n', 0]);
  }
  closeSync(writer);
});

test('a server can answer a request whose join it has ended', async (t) => {
  const server = createServer((incoming, response) =>
    abortWaiting(incoming).then(() => response.end('found')),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const outgoing = request({ host: '127.0.0.1', port: server.address().port, method: 'POST' });
  t.after(() => {
    outgoing.destroy();
    server.close();
  });
  outgoing.write(LINE);
  const [response] = await once(outgoing, 'response');
  assert.equal((await collect(response)).join(''), 'found');
});

test('a web stream is unlocked, whether or not it is read to its end', async () => {
  const whole = new Blob([LINE]).stream();
  assert.equal((await collect(readDocuments(whole))).length, 1);
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(LINE) });
  for await (const _ of readDocuments(endless)) break;
  const broken = new ReadableStream({ pull: (controller) => controller.error(new Error('broken')) });
  await assert.rejects(collect(readDocuments(broken)), /broken/);
  assert.deepEqual([whole.locked, endless.locked, broken.locked], [false, false, false]);
});

test('a join that ends closes the streams that it has not reached', async () => {
  const [first, second, third] = [new PassThrough(), new PassThrough(), new PassThrough()];
  first.write(LINE);
  for await (const _ of joinAsync(readDocuments([first, second]), ['cat'])) break;
  await assert.rejects(collect(joinAsync(readDocuments([third, folderWith()('none')]), ['cat'])), /none/);
  const web = new Blob([LINE]).stream();
  await assert.rejects(collect(joinAsync(readDocuments(web), ['cat'], { signal: AbortSignal.abort() })));
  assert.deepEqual([second.destroyed, third.destroyed, await collect(web)], [true, true, []]);
});

for (const [name, read] of [
  ['a reader', readDocuments],
  ['its join', (source) => joinAsync(readDocuments(source), ['cat'])],
]) {
  test(`a break from ${name} ends a pipeline as one from its stream does`, async () => {
    const [source, stream] = [new PassThrough(), new PassThrough()];
    const piping = assert.rejects(pipeline(source, stream), { code: 'ABORT_ERR' });
    source.write(LINE);
    for await (const _ of read(stream)) break;
    await piping;
  });

  test(`a break from ${name} passes on an error in closing the source`, async () => {
    const source = SOURCES['an iterator'](
      async () => LINE,
      () => assert.fail('not closed'),
    );
    await assert.rejects(async () => {
      for await (const _ of read(source)) break;
    }, /not closed/);
  });
}

test('an error in closing a source does not hide the one in reading it', async () => {
  const source = SOURCES['an iterator'](
    async () => ({}),
    () => assert.fail('not closed'),
  );
  await assert.rejects(collect(readDocuments(source)), TypeError);
});

test('an abort closes the response of a server that has gone quiet', async (t) => {
  const server = createServer((_, response) => response.write(LINE)).listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const [response] = await once(
    request({ host: '127.0.0.1', port: server.address().port }).end(),
    'response',
  );
  await abortWaiting(response);
  assert.equal(response.destroyed, true);
});

for (const [name, make] of Object.entries(SOURCES))
  test(`${name} is closed once, busy or waiting, however its join ends`, async () => {
    for (const isBusy of [true, false])
      for (const workers of [0, 2])
        for (const isAborted of [true, false]) {
          let [reads, closings] = [0, 0];
          const next = () => (reads++ === 0 || isBusy ? nextTurn(LINE) : new Promise(() => {}));
          const controller = new AbortController();
          const source = make(next, () => void closings++);
          const join = async () => {
            for await (const _ of joinAsync(readDocuments(source), ['cat'], {
              workers,
              signal: controller.signal,
            })) {
              if (!isAborted) break;
              controller.abort(new Error('enough'));
            }
          };
          await (isAborted ? assert.rejects(join, /enough/) : join());
          assert.deepEqual([closings, source.locked ?? false], [1, false]);
        }
  });

test('nothing is kept of a pipe that has been read', { skip: process.platform !== 'linux' }, async (t) => {
  const warn = t.mock.method(process, 'emitWarning');
  const path = folderWith();
  const fifos = Array.from({ length: 12 }, (_, i) => path(`fifo${i}`));
  spawnSync('mkfifo', fifos);
  spawn('sh', ['-c', 'for fifo; do echo cat > "$fifo"; done', 'sh', ...fifos]);
  assert.equal((await collect(readDocuments(fifos))).length, 12);
  assert.equal(warn.mock.callCount(), 0);
});
