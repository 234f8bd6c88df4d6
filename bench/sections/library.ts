// The library beside that of earlier commits: from a cold start, on one text at a time, and in compiling a million words.
// It imports none of them itself, since a start must pay for that.
import type * as Resieve from 'resieve';
import { dictionary, Random } from '../../corpus/generate.js';
import { libraryAt } from '../files.js';
import { isolated } from '../isolated.js';
import {
  agree,
  figure,
  geometricMean,
  inTurns,
  megabytesPerSecond,
  passTimes,
  printTable,
  ROUNDS,
  timed,
  totalBytes,
} from '../measure.js';
import { loadWorkload, loadWorkloads, patternsOf, type Selector } from '../workloads.js';

type Library = Pick<typeof Resieve, 'compile'>;

const FIRST_RELEASE = '2d24af2';

const COLD_BYTES = 1e7;
const BATCH_BYTES = 1e6;

/** The documents in turn, again and again, as the arguments of `matchBatch`. */
function batchesOf(documents: readonly string[]): [Buffer, Int32Array][] {
  const buffers = documents.map((document) => Buffer.from(document));
  const batches: [Buffer, Int32Array][] = [];
  for (let bytes = 0, next = 0; bytes < COLD_BYTES; bytes += batches[batches.length - 1][0].length) {
    const [parts, offsets]: [Buffer[], number[]] = [[], [0]];
    while (offsets[parts.length] < BATCH_BYTES) {
      const part = buffers[next++ % buffers.length];
      offsets.push(offsets[parts.push(part) - 1] + part.length);
    }
    batches.push([Buffer.concat(parts), Int32Array.from(offsets)]);
  }
  return batches;
}

export async function coldStart({
  library,
  selector,
}: {
  library: string;
  selector: Selector;
}): Promise<{ ms: number; pairs: number }> {
  const workload = loadWorkload(selector);
  const [patterns, batches] = [patternsOf(workload), batchesOf(workload.documents)];
  const start = performance.now();
  const { compile }: Library = await import(library);
  const set = compile(patterns, { backtracking: workload.backtracking });
  const pairs = batches.reduce((sum, batch) => sum + set.matchBatch(...batch).indices.length, 0);
  return { ms: performance.now() - start, pairs };
}

/** The first match also copies the plan to where the kernel reads it. */
export async function millionWords({
  library,
  withMatch,
}: {
  library: string;
  withMatch: boolean;
}): Promise<{ ms: number; found: number[] }> {
  const words = dictionary(new Random(1), 1e6);
  const { compile }: Library = await import(library);
  const [set, compileMs] = timed(() => compile(words));
  const [found, matchMs] = timed(() => set.match(`a ${words[7]}.`));
  return { ms: compileMs + (withMatch ? matchMs : 0), found };
}

/** The median time of each library in turn, in a new process each time. All else that `run` gives must agree. */
async function race(
  what: string,
  commit: string,
  run: (library: string) => Promise<{ ms: number; peakMb: number }>,
): Promise<Record<string, string> & { gain: string }> {
  const results = new Set<string>();
  const time = (library: string) => async (): Promise<number> => {
    const { ms, peakMb: _, ...result } = await run(library);
    results.add(JSON.stringify(result));
    return ms;
  };
  const { own, peer } = await inTurns(ROUNDS, { own: time(libraryAt()), peer: time(libraryAt(commit)) });
  agree(`the different results of ${what}`, results.size, 1);
  return { what, resieve: figure(own), [commit]: figure(peer), gain: figure(peer / own, 'x') };
}

export async function cold(
  commit: string,
  corpus: string | undefined,
  only: readonly string[] | undefined,
): Promise<void> {
  const { url } = import.meta;
  const rows = [];
  for (const { name } of loadWorkloads(corpus, only))
    rows.push(
      await race(name, commit, (library) =>
        isolated(url, coldStart, { library, selector: { corpus, name } }),
      ),
    );
  printTable(
    `Milliseconds from import to the end of ${figure(COLD_BYTES / 1e6)} MB: the median of ${ROUNDS} processes`,
    rows,
  );
  console.log(
    `\nGeometric mean against ${commit}: ${figure(geometricMean(rows.map(({ gain }) => Number.parseFloat(gain))), 'x')}`,
  );
  if (only) return;
  const words = (what: string, withMatch: boolean): ReturnType<typeof race> =>
    race(what, commit, (library) => isolated(url, millionWords, { library, withMatch }));
  printTable('Milliseconds for a million words', [
    await words('`compile`', false),
    await words('with a first `match`', true),
  ]);
}

export async function oneByOne({
  libraries,
  selector,
  seconds,
}: {
  libraries: Record<string, string>;
  selector: Selector;
  seconds: number;
}): Promise<{ speeds: Record<string, number> }> {
  const workload = loadWorkload(selector);
  const buffers = workload.documents.map((document) => Buffer.from(document));
  const passes: Record<string, () => number> = {};
  for (const [name, library] of Object.entries(libraries)) {
    const { compile }: Library = await import(library);
    const set = compile(patternsOf(workload), { backtracking: workload.backtracking });
    passes[name] = () => buffers.reduce((pairs, bytes) => pairs + set.match(bytes).length, 0);
    agree(`the pairs of ${name} on ${selector.name}`, passes[name](), workload.pairs ?? passes.resieve());
  }
  const times = Object.entries(await passTimes(seconds, passes));
  return {
    speeds: Object.fromEntries(
      times.map(([name, ms]) => [name, megabytesPerSecond(totalBytes(buffers), ms)]),
    ),
  };
}

export async function calls(
  commit: string,
  corpus: string | undefined,
  only: readonly string[] | undefined,
  seconds: number,
): Promise<void> {
  const libraries = {
    resieve: libraryAt(),
    [FIRST_RELEASE]: libraryAt(FIRST_RELEASE),
    [commit]: libraryAt(commit),
  };
  const rows: Record<string, string>[] = [];
  for (const { name } of loadWorkloads(corpus, only)) {
    const { speeds } = await isolated(import.meta.url, oneByOne, {
      libraries,
      selector: { corpus, name },
      seconds,
    });
    const gain = speeds.resieve / Math.max(speeds[FIRST_RELEASE], speeds[commit]);
    const cells = Object.entries(speeds).map(([library, speed]) => [library, figure(speed)]);
    rows.push({ workload: name, ...Object.fromEntries(cells), 'vs the quicker': figure(gain, 'x') });
  }
  printTable('`match` on one text at a time, warm, in MB/s', rows);
}
