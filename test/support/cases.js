import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { CHARS, mutate, PatternMaker } from './patterns.js';

const MALFORMED = ['80', 'c3', 'ff', 'e284', 'c080', 'e08080', 'eda080', 'f09f98', 'f4908080', 'f0808080'];

/** RE2 may take the others for a character, depending on what stands around the class in its pattern. */
const SURELY_MALFORMED = ['80', 'c3', 'ff', 'e284', 'c080', 'f09f98'];

/** Spoils a likely match in one place. */
function nearMiss(random, text) {
  const chars = [...text];
  chars.splice(
    random.between(0, chars.length),
    random.between(0, 1),
    ...(random.chance(0.6) ? [random.pick(CHARS)] : []),
  );
  return chars.join('');
}

/** Likely matches and near misses, with filler that moves them across the edges of lanes and blocks. */
function makeText(random, patterns, { short, words, accents }) {
  const gaps = short
    ? [0, 0, 1, 2]
    : random.pick([
        [0, 0, 1, 2],
        [0, 1, 3, 12],
        [0, 1, 40, 170],
        [0, 1, 2, 900],
      ]);
  const filling = random.pick([
    CHARS,
    [...'~'],
    [...'xyz  \n'],
    [...'~~~~ '],
    ...(words ? [[...'  a中ก\u093f']] : []),
  ]);
  const filler = () => random.list(random.between(0, random.pick(gaps)), () => random.pick(filling)).join('');
  const parts = [];
  for (let n = random.pick(short ? [0, 1, 1, 2] : [0, 1, 1, 1, 2, 3, 9]); n > 0; n--) {
    const example = random.pick(patterns).example();
    parts.push(filler(), random.chance(0.3) ? nearMiss(random, example) : example);
  }
  let text = (parts.join('') + filler()).slice(0, short ? 100 : undefined);
  if (accents) {
    const marked = (char) =>
      random.pick([
        char.normalize('NFD'),
        `${char}\u0301`,
        `${char}\u0308`.normalize('NFC'),
        `${char}\u0323\u0302`,
      ]);
    text = text.replace(/./gsu, (char) => (random.chance(0.2) ? marked(char) : char));
  }
  const at = random.between(0, text.length);
  if (random.chance(0.05)) text = text.slice(0, at) + random.pick('\ud83d\udc00') + text.slice(at);
  if (random.chance(0.55)) return text;
  const bytes = Buffer.from(text);
  if (random.chance(0.5))
    return random.chance(0.5) ? bytes : new Uint8Array([0, ...bytes, 0]).subarray(1, -1);
  const cut = random.between(0, bytes.length);
  const rest = bytes.subarray(cut + random.between(0, 1));
  return Buffer.concat([
    bytes.subarray(0, cut),
    Buffer.from(random.pick(words ? SURELY_MALFORMED : MALFORMED), 'hex'),
    rest,
  ]);
}

/** Many short texts in a row. Most repeat, as the texts do on which a search reads far ahead. */
function makeLongText(random, patterns, { backtracking, words, accents }) {
  const pieces = random.list(random.pick([1, 2, 8]), () => {
    const piece = Buffer.from(makeText(random, patterns, { short: true, words, accents })).toString();
    // The oracle for RE2's whole words reads long texts only in scripts with spaces.
    return (
      (words && !backtracking ? piece.replace(/[中𠀀ก]/gu, 'x') : piece) + random.pick(['', ' ', ' ', '\n'])
    );
  });
  let text = '';
  // RegExp may take the cube of a text's length.
  for (const length = backtracking ? 450 : 1500; text.length < length; ) text += random.pick(pieces) || ' ';
  return random.chance(0.5) ? text : Buffer.from(text);
}

/** Settings that force, on small texts, the paths that the defaults take only on large ones. */
function makeTuning(random, pairs) {
  const either = (name, values) => (random.chance(0.5) ? DEFAULT_TUNING[name] : random.pick(values));
  return {
    denseBytes: either('denseBytes', [0, 2000, 20_000]),
    rowBytes: either('rowBytes', [0, 1000, 1e6]),
    plainTwin: random.chance(0.15),
    warmUpBytes: random.pick([0, 0, 500, Infinity]),
    heldGear: either('heldGear', [0, 1, 2, 3, 4, 5]),
    probeSteps: either('probeSteps', [0, 0, 3, 12]),
    programWords: either('programWords', [1, 4, 16]),
    probeReach: either('probeReach', [0, 33, 40, 70]),
    sweepPrice: random.pick([0, 0.01, 1, 1, 1, 1]),
    sweepBytes: either('sweepBytes', [0, 2000, 50_000]),
    firstBlock: either('firstBlock', [1, 5, 64]),
    firstPart: either('firstPart', [1, 100]),
    hitAllowance: either('hitAllowance', [0, 1e6, 1e6]),
    loopAllowance: random.pick([1e-3, 1e-5, 1, Infinity, Infinity]),
    patience: either('patience', pairs < 10_000 ? [1e-5, 1e-3] : [0.01, 0.1]),
    shapeScanCost: either('shapeScanCost', [0]),
    minWholeTexts: random.pick([1, 1, 1, DEFAULT_TUNING.minWholeTexts]),
    maxWindows: either('maxWindows', [0, 3, 1e6, 1e6]),
    passOverAllowance: either('passOverAllowance', [-1, 0.1]),
    // This one is the thread's, and no set reads it.
    cacheBytes: random.chance(0.2) && pairs < 10_000 ? 1 << 20 : undefined,
    reserveBytes: either('reserveBytes', [0, 20, 60]),
  };
}

/**
 * Patterns, texts made from them, and the options and tuning to run them with. The oracle is far slower for
 * whole words and on RegExp, so such a case has at most `slowMost` texts, and only a few long ones.
 */
export function makeCase(random, patternCount, textsWanted, slowMost = Infinity) {
  const backtracking = random.chance(0.25);
  const [words, accents] = [random.chance(0.2), random.chance(0.12)];
  const isSlow = backtracking || words;
  const textCount = Math.min(textsWanted, isSlow ? slowMost : Infinity);
  const maker = new PatternMaker(random, backtracking, words);
  const made = random.list(patternCount, () => {
    const pattern = maker.make();
    return !backtracking && !words && !accents && !pattern.literal && random.chance(0.1)
      ? mutate(random, pattern)
      : pattern;
  });
  if (random.chance(0.3)) made.splice(random.between(0, patternCount - 1), 1, random.pick(made));
  const texts = random.list(textCount, (i) =>
    isSlow && i % 15 === 0 && random.chance(0.5)
      ? makeLongText(random, made, { backtracking, words, accents })
      : makeText(random, made, { short: isSlow, words, accents }),
  );
  const anchor = random.pick(['start', 'both', ...Array(10).fill('unanchored')]);
  if (anchor === 'both' && textCount > 3)
    texts.splice(-3, 3, ...random.list(3, () => random.pick(made).example().slice(0, 100)));
  const options = {
    anchor,
    backtracking,
    wholeWords: words && random.chance(0.3),
    ignoreAccents: accents,
    onInvalid: 'skip',
    ...(random.chance(0.3) && { sample: texts.slice(0, 5) }),
  };
  return {
    patterns: made.map(({ example, ...pattern }) => pattern),
    texts,
    options,
    tuning: makeTuning(random, patternCount * textCount),
  };
}
