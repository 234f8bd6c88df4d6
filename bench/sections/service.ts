// The memory of a long-lived service: many sets alive, many made and dropped, and what one keeps of a large text.
import { readFileSync } from 'node:fs';
import { compile } from 'resieve';
import { dictionary, Language, Random } from '../../corpus/generate.js';
import { isolated } from '../isolated.js';
import { agree, figure, printTable } from '../measure.js';

declare const WebAssembly: { Memory: new (limits: { initial: number }) => object };

const TENANTS = 20_000;
const ROUNDS = 10_000;
const SURVIVORS = 1000;

function prose(bytes: number): Buffer {
  return Buffer.from(new Language('latin', new Random(1)).documents(1, bytes).join('').slice(0, bytes));
}

/** On Linux. */
function peakAddressSpace(): number {
  return 1024 * Number(/VmPeak:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
}

export function tenants(): { addressSpace: number } {
  const text = Buffer.concat([prose(100_000), Buffer.from(' invoice 7-12')]);
  const sets = Array.from({ length: TENANTS }, (_, n) => compile([`tenant${n};`, `invoice ${n}-\\d+`]));
  agree('the sets that match', sets.filter((set) => set.test(text)).length, 1);
  // This throws if there is no address space left.
  new WebAssembly.Memory({ initial: 1 });
  agree('the first set', sets[7].match(text), [1]);
  return { addressSpace: peakAddressSpace() };
}

export function churn(): object {
  const text = Buffer.concat([prose(40_000), Buffer.from(` ${'é'.repeat(20)}1`)]);
  for (let n = 0; n < ROUNDS; n++)
    agree('the matches', compile([`tenant${n};`, '\\pL{20}\\d']).findAll(text).length, 1);
  return {};
}

/** Each small set's table lies beside that of a large one. */
export function survivors(): object {
  const text = Buffer.concat([prose(40_000), Buffer.from(' tenant7;')]);
  const words = dictionary(new Random(1), 5000);
  const kept = Array.from({ length: SURVIVORS }, (_, n) => {
    compile(words).match(text);
    const set = compile([`tenant${n};`]);
    set.match(text);
    return set;
  });
  agree('the sets that match', kept.filter((set) => set.test(text)).length, 1);
  return {};
}

/** Patterns whose states multiply, so that RE2 would fill the cache of each. */
export function caches(): object {
  const random = new Random(1);
  const own = (n: number): string => `\\x{${(0x4e00 + n).toString(16)}}\\pL`;
  const set = compile(random.list(120, (n) => `[a-m][a-z ]{14}[n-z][ -~]\\d|${own(n)}`));
  const text = random.list(60_000, () => random.pick('abcdefghijklmnopqrstuvwxyz    ')).join('');
  for (let call = 0; call < 4; call++)
    agree('the patterns that match', set.count(`${text}aaaaaaaaaaaaaaazz1`).size, 120);
  return {};
}

export async function service(): Promise<void> {
  const { url } = import.meta;
  const live = await isolated(url, tenants, null);
  const row = (what: string, peakMb: number, addressSpace?: number): Record<string, string> => ({
    what,
    'peak RSS': figure(peakMb, ' MB'),
    'address space': figure(addressSpace && addressSpace / 2 ** 40, ' TiB'),
  });
  printTable('Sets in a service', [
    row(`${figure(TENANTS)} live sets that have each scanned 100 kB`, live.peakMb, live.addressSpace),
    row(
      `${figure(ROUNDS)} sets with \`\\pL{20}\\d\`, each dropped after one \`findAll\``,
      (await isolated(url, churn, null)).peakMb,
    ),
    row(
      `${figure(SURVIVORS)} live sets, made in turn with dropped ones of 5,000 words`,
      (await isolated(url, survivors, null)).peakMb,
    ),
    row('`count` with 120 patterns whose states multiply', (await isolated(url, caches, null)).peakMb),
  ]);
}
