// Rules and records, made from the patterns and texts of a plain case.
import { makeCase } from './cases.js';

const FIELDS = [
  'text',
  'title',
  'Title',
  'user.bio',
  'tags',
  'tags.1',
  'items.name',
  'n',
  'Entry type',
  'a"b',
  'OR',
];
const WORDS = ['cat', 'dog', 'AND', 'a b', '1', 'true', 'é', 'x*', 'say "hi"', 'C:\\', '(', '/a'];

/** They have no good literal. */
const WEAK = ['\\d', '[a-z]{3}', '\\w\\s\\w', '^$', '[^a]+'];

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const isBare = (text) => !/^(AND|OR|NOT)$|^\/|[\s"():*?]/.test(text);
const fitsSlashes = (source) => /^(?:\\.|\[(?:\\.|[^\]\\])*\]|[^\\[/])+$/s.test(source);

/** Each condition is made as `{ when, tree }`, the second for the oracle, and with a `query` if it can be one. */
class RuleMaker {
  constructor(random, patterns, options) {
    Object.assign(this, { random, patterns, options });
    this.fields = random.list(random.pick([1, 2, 5]), () => random.pick(FIELDS));
  }

  rule() {
    const { random } = this;
    this.ruleFlags = random.chance(0.1) ? random.pick(['i', 's']) : '';
    const made = this.condition(random.pick([0, 1, 2, 4]));
    return { when: this.written(made), tree: made.tree, ...(this.ruleFlags && { flags: this.ruleFlags }) };
  }

  written({ when, query }) {
    return query !== undefined && (when === undefined || this.random.chance(0.7)) ? query : when;
  }

  spelled(text) {
    return isBare(text) && this.random.chance(0.8) ? text : quoted(text);
  }

  leaf() {
    const { random, options } = this;
    const field = random.chance(0.4) ? undefined : random.pick(this.fields);
    const given = random.pick([
      () => random.pick(this.patterns),
      () => ({ pattern: random.pick(WORDS), literal: true }),
      () => ({ pattern: random.pick(WEAK) }),
    ])();
    const { pattern, literal, flags: own } = given;
    const treeWith = (flags, more) => ({
      ...given,
      field,
      flags: [...new Set(flags + this.ruleFlags)].join(''),
      ...more,
    });
    const prefix = field === undefined ? '' : `${this.spelled(field)}:${random.pick(['', '', ' '])}`;
    const defaults = options.flags ?? '';
    if (literal && !own && pattern && random.chance(0.8))
      return { query: prefix + this.spelled(pattern), tree: treeWith(defaults), rank: 2 };
    if (!literal && fitsSlashes(pattern) && random.chance(0.7)) {
      const flags = /[ims]/.test(own ?? '') ? own : defaults + (own ?? '');
      return { query: `${prefix}/${pattern}/${own ?? ''}`, tree: treeWith(flags), rank: 2 };
    }
    if (WEAK.includes(pattern) && !own && !literal && random.chance(0.5)) {
      const when = field === undefined ? new RegExp(pattern) : { pattern: new RegExp(pattern), field };
      return { when, tree: treeWith(defaults, { isRegExp: true }) };
    }
    return { when: { pattern, flags: own, literal, field }, tree: treeWith(own ?? defaults) };
  }

  /** `rank` says how tightly a query binds: OR is 0, and AND 1. */
  condition(depth) {
    const { random } = this;
    const kind = depth === 0 ? 'leaf' : random.pick(['leaf', 'not', 'all', 'all', 'any', 'any', 'atLeast']);
    if (kind === 'leaf') return this.leaf();
    const space = () => random.pick([' ', ' ', '  ', '\n', '\xa0']);
    const within = ({ query, rank }, least) => (rank < least || random.chance(0.1) ? `(${query})` : query);
    if (kind === 'not') {
      const part = this.condition(depth - 1);
      const query = part.query && `NOT${space()}${within(part, 2)}`;
      return { when: { not: this.written(part) }, query, tree: { not: part.tree }, rank: 2 };
    }
    const isWide = depth < 3 && random.chance(0.12);
    const parts = random.list(
      isWide ? random.between(15, 22) : random.pick([0, 1, 2, 2, 2, 2, 3, 3, 4]),
      () => {
        const part = this.condition(isWide ? random.pick([0, 0, 0, 1]) * (depth - 1) : depth - 1);
        // Else a wide `all` would never hold.
        if (!isWide || !random.chance(kind === 'all' ? 0.9 : 0.1)) return part;
        return { when: { not: this.written(part) }, tree: { not: part.tree } };
      },
    );
    const [key, rank] = kind === 'all' ? ['all', 1] : ['any', 0];
    const more =
      kind === 'atLeast' && parts.length > 0
        ? { atLeast: random.between(1, Math.min(5, parts.length)) }
        : undefined;
    const isQuery = !more && parts.length > 0 && parts.every(({ query }) => query);
    const joint = `${space()}${rank ? 'AND' : 'OR'}${space()}`;
    return {
      when: { [key]: parts.map((part) => this.written(part)), ...more },
      query: isQuery ? parts.map((part) => within(part, rank)).join(joint) : undefined,
      tree: { [key]: parts.map(({ tree }) => tree), ...more },
      rank,
    };
  }
}

/** `text` gives a text. Every field may be missing, null, a number, a Boolean or a list. */
export function makeRecord(random, text) {
  const scalar = () => (random.chance(0.75) ? text() : random.pick([null, null, 1, -17.5, true, false, '']));
  const value = () =>
    random.chance(0.8)
      ? scalar()
      : random.list(random.between(0, 3), () => (random.chance(0.9) ? scalar() : [scalar()]));
  const entries = [
    ...['text', 'title', 'n', 'Entry type', 'a"b', 'OR'].map((name) => [name, value()]),
    ['tags', random.chance(0.8) ? random.list(random.between(0, 3), scalar) : scalar()],
    ['user', random.pick([{ bio: value(), age: 3 }, { bio: value() }, { BIO: value() }, {}, null, 'bio'])],
    [
      'items',
      random.list(random.between(0, 3), () =>
        random.pick([{ name: value() }, { name: scalar(), x: {} }, {}, 5]),
      ),
    ],
    ['other', { text: 'cat', title: ['dog'] }],
  ].filter(() => random.chance(0.8));
  if (random.chance(0.1)) entries.push([random.pick(['TITLE', 'Title', 'user.bio', 'items.name']), value()]);
  return Object.fromEntries(entries.sort(() => random.next() - 0.5));
}

export function makeRuleCase(random, ruleCount, documentCount) {
  const { patterns, texts, options, tuning } = makeCase(random, random.pick([1, 4, 10]), 12, 12);
  const words = () =>
    random.list(random.between(1, 3), () => random.pick(WORDS)).join(random.pick([' ', '']));
  const short = texts.filter(({ length }) => length < 400);
  const text = () => (random.chance(0.6) || short.length === 0 ? words() : random.pick(short));
  const documents = random.list(documentCount, () =>
    random.chance(0.1) ? text() : makeRecord(random, text),
  );
  if (options.sample) options.sample = documents.slice(0, 5);
  if (random.chance(0.15)) options.flags = 'i';
  const maker = new RuleMaker(random, patterns, options);
  const rules = random.list(ruleCount, (i) =>
    i > 0 && random.chance(0.15) ? random.pick(patterns) : maker.rule(),
  );
  const [fields, join] = [
    random.pick([['text'], ['text'], ['title'], ['title', 'text'], ['tags', 'user.bio']]),
    {
      how: random.pick(['inner', 'left', 'right', 'full', 'semi', 'anti']),
      pick: random.pick(['all', 'all', 'first']),
      detail: random.pick([undefined, undefined, 'count', 'first', 'all']),
    },
  ];
  return { rules, documents, options, tuning, fields, join };
}
