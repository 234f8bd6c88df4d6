// Seeded logs, and rules for them.
import { letters, type Random, type Rule } from './generate.js';

/** Short log lines, and rules for them that share most of their text with each other. */
export function logs(
  random: Random,
  lines: number,
  rules: number,
): { documents: string[]; patterns: Rule[] } {
  const names = random.list(400, () => letters(random, 4, 9));
  const name = (): string => names[Math.floor(names.length * random.next() ** 2)];
  const status = (): number => random.pick([200, 200, 200, 301, 403, 404, 500]);
  const level = (): string => random.pick(['INFO', 'INFO', 'INFO', 'WARN', 'ERROR']);
  const documents = random.list(lines, () => {
    const time = new Date(random.between(1.6e9, 1.7e9) * 1000).toISOString();
    const request = `${random.pick(['GET', 'GET', 'POST'])} /api/v${random.between(1, 3)}/${name()}/${random.between(1, 99999)}`;
    return `${time} ${level()} [${name()}] user=${name()} "${request}" status=${status()} took=${random.between(1, 3000)}ms`;
  });
  const shapes = [
    () => `${level()} \\[${random.pick(names)}\\].*status=${status()}`,
    () => `"(?:GET|POST) /api/v\\d/${random.pick(names)}/(\\d+)"`,
    () => `user=${random.pick(names)} .* took=\\d{4}ms$`,
    () => `^\\S+ ${level()} \\[(${random.pick(names)}|${random.pick(names)})\\]`,
  ];
  return { documents, patterns: random.list(rules, () => ({ pattern: random.pick(shapes)() })) };
}

const TERMS =
  'received block of size from to for user session opened closed connection failed error starting thread transfer served got exception while verification succeeded deleting file added is request packet responder terminating node address invalid timeout retry job task attempt container state changed memory allocated released queue worker'.split(
    ' ',
  );

/** Lines that are each printed from one of some templates, and a rule for each template, with gaps for its values. */
export function templates(
  random: Random,
  lines: number,
  count: number,
): { documents: string[]; patterns: Rule[] } {
  const phrase = (): string =>
    random.list(random.between(1, 3), () => TERMS[Math.floor(TERMS.length * random.next() ** 2)]).join(' ');
  const all = random.list(count, () => random.list(random.between(2, 4), phrase));
  const values = [
    () => `blk_${random.between(1e8, 1e9)}${random.between(1e8, 1e9)}`,
    () => `/10.${random.list(3, () => random.between(0, 255)).join('.')}:${random.between(1024, 65535)}`,
    () => String(random.between(1, 10 ** random.between(1, 9))),
    () => `/srv/${letters(random, 3, 8)}/part-${random.between(10000, 99999)}`,
  ];
  const documents = random.list(lines, () => {
    const time = new Date(random.between(1.6e9, 1.7e9) * 1000).toISOString().slice(0, 19).replace('T', ' ');
    const parts = all[Math.floor(count * random.next() ** 3)].map(
      (text) => `${text} ${random.pick(values)()}`,
    );
    return `${time} ${random.between(1, 9999)} INFO ${parts.join(' ')}`;
  });
  return {
    documents,
    patterns: all.map((phrases) => ({ pattern: phrases.map((text) => `${text} .*?`).join(' ') })),
  };
}

/** Such as the numbers of cards, telephones and passports. */
export function numberShapes(random: Random, count: number): Rule[] {
  const group = (): string =>
    random.chance(0.8) ? `\\d{${random.between(2, 6)}}` : `[A-Z]{${random.between(1, 3)}}`;
  const shape = (): string =>
    random.list(random.between(3, 4), group).join(random.pick(['', '-', '[- ]?', ' ', '\\.']));
  return random.list(count, () => ({ pattern: `\\b${shape()}\\b` }));
}
