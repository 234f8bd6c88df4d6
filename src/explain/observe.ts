import type { Text } from '../common/types.js';
import type { Matcher } from '../set/matcher.js';
import { Tally } from '../sieve/tally.js';
import { Subject } from '../text/subject.js';
import type { Observed } from './describe.js';

/** Runs `match` on each of `texts`, and counts what that takes for each distinct pattern. */
export function observe(matcher: Matcher, texts: Iterable<Text>): Observed {
  const size = matcher.machine.plan.patterns.length;
  const tally = new Tally(size);
  const candidates = new Float64Array(size);
  const matches = new Float64Array(size);
  let documents = 0;
  let bytes = 0;
  for (const text of texts) {
    documents++;
    if (text === null || text === undefined) continue;
    const subject = new Subject(text);
    bytes += subject.bytes.length;
    for (const pattern of matcher.decide(subject, 'candidates')) candidates[pattern]++;
    for (const pattern of matcher.decide(subject, 'all', tally)) matches[pattern]++;
  }
  const { hits, engineCalls, bytesVerified, work } = tally;
  return { documents, bytes, counts: { hits, candidates, engineCalls, bytesVerified, matches, cost: work } };
}
