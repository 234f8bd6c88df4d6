import test from 'node:test';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { checkCase } from '../support/differential.js';

/** All strings of one to `length` of the `tokens`. */
function words(tokens, length) {
  if (length === 1) return tokens;
  return [...tokens, ...words(tokens, length - 1).flatMap((word) => tokens.map((token) => word + token))];
}

const TUNINGS = {
  'with probes': DEFAULT_TUNING,
  'with RE2 on windows': { ...DEFAULT_TUNING, probeSteps: 0, hitAllowance: 1e6 },
  'with the sweep': { ...DEFAULT_TUNING, sweepPrice: 0 },
};

for (const [name, tuning] of Object.entries(TUNINGS)) {
  const sample = tuning.sweepPrice === 0 ? ['a short text'] : undefined;

  test(`every pattern of up to four tokens on every text of up to four characters, ${name}`, () => {
    const patterns = words(['a', 'b', '.', '*', '?', '|', '(', ')', '\\b', '$'], 4);
    const texts = ['', ...words(['a', 'b', '\n'], 4)];
    checkCase({ patterns, texts, options: { onInvalid: 'skip', sample }, tuning }, 40);
  });

  test(`every three of some larger tokens on every short text, ${name}`, () => {
    const patterns = words(['k', 'é', '(k|é )', '[^k]', 'k{1,2}', ' *', '\\B', '^'], 3);
    const texts = words(['k', 'K', 'é', ' '], 4).flatMap((text) => [text, `~~~~~~~~${text}~~~~~~~~`]);
    checkCase({ patterns, texts, options: { flags: 'i', sample }, tuning }, 7);
  });
}
