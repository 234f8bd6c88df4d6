// A MediaWiki export, or a slice of its pages: a record for each revision and further slot, and for a page that has none.
import { IntList } from '../../../common/int-list.js';
import { Written } from '../escapes.js';
import type { Fields } from '../fields.js';
import { type Cutter, faultIn, Malformed, type Note } from '../format.js';
import { attributeOf, nextTag, type Tag, textOf } from './xml.js';

export interface DumpLayout {
  readonly format: 'mediawiki';
  /** By record: its fields, with a null text, the line of its page, and where the revision before it ends. */
  readonly fields: readonly Fields[];
  readonly lines: readonly number[];
  readonly starts: readonly number[];
  /** By record: [start, end, a `Written`] of its text. A null one ends before its start. */
  readonly spans: Int32Array;
}

type Span = readonly [number, number, Written];
const NO_TEXT: Span = [1, 0, Written.Otherwise];

const asNumber = (text: string): number | string => (/^\s*-?\d{1,15}\s*$/.test(text) ? Number(text) : text);

/** By an element's parent and name: the field that it fills, and how its text becomes the value. */
const FIELDS = new Map<string, readonly [string, (text: string) => unknown]>([
  ['page/id', ['id', asNumber]],
  ['page/title', ['title', String]],
  ['page/ns', ['namespace', asNumber]],
  ['revision/id', ['revision_id', asNumber]],
  ['revision/timestamp', ['timestamp', String]],
  ['revision/minor', ['minor', () => true]],
  ['contributor/username', ['contributor', String]],
  ['contributor/ip', ['contributor', String]],
  ['contributor/id', ['contributor_id', asNumber]],
]);

const NO_PAGE = { id: null, title: null, namespace: null, redirect: null };
const NO_REVISION = {
  text: null,
  revision_id: null,
  timestamp: null,
  contributor: null,
  contributor_id: null,
  minor: false,
};

/** How far reading has come. It is kept as it was after the last whole record, and read on from there. */
interface State {
  /** The names of the open elements, outermost first. */
  path: string[];
  fields: Fields;
  pageLine: number;
  revisions: number;
  kind: 'dump' | 'slice' | undefined;
}

const copyOf = (state: State): State => ({ ...state, path: [...state.path], fields: { ...state.fields } });

/** Reads the bytes at hand. */
class Pass {
  readonly fields: Fields[] = [];
  readonly lines: number[] = [];
  readonly starts: number[] = [];
  readonly spans = new IntList();
  /** The bytes up to here are whole records. */
  used = 0;
  private readonly state: State;
  /** Of the revision under way: its main text, and those of its further slots. */
  private main = NO_TEXT;
  private slots: { role: string | null; span: Span }[] = [];
  private lacksText = false;

  constructor(
    private readonly bytes: Buffer,
    public kept: State,
    private readonly note: Note,
  ) {
    this.state = copyOf(kept);
  }

  read(last: boolean): void {
    const { bytes, state } = this;
    let at = 0;
    let tag = nextTag(bytes, at);
    for (; typeof tag === 'object'; at = tag.end, tag = nextTag(bytes, at)) {
      if (tag.opens) this.open(tag);
      if (tag.closes) this.close(tag, tag.opens ? tag.start : at);
    }
    if (!last) return;
    const inside =
      tag === 'unclosed'
        ? 'a tag'
        : state.path.length > Number(state.kind === 'slice') && `<${state.path.at(-1)}>`;
    if (inside) throw new Malformed(bytes.length, `the file is cut off: it ends inside ${inside}`);
    if (!state.kind) throw new Malformed(0, 'this is not a MediaWiki dump: it has no <mediawiki> element');
  }

  private open({ name, attributes, start, closes }: Tag): void {
    const { state } = this;
    if (state.path.length === 0) {
      if (name !== 'mediawiki' && name !== 'page')
        throw new Malformed(start, `this XML is not a MediaWiki dump: it starts with <${name}>`);
      state.kind = name === 'page' ? 'slice' : 'dump';
      if (name === 'page') state.path.push('mediawiki');
    }
    const place = `${state.path.at(-1)}/${name}`;
    if (state.path.at(-1) === 'text' || FIELDS.has(state.path.slice(-2).join('/')))
      throw new Malformed(
        start,
        `<${name}> stands inside <${state.path.at(-1)}>, which holds only text: write &lt; for <`,
      );
    state.path.push(name);
    if (place === 'mediawiki/page')
      Object.assign(state, {
        fields: { ...NO_PAGE, ...NO_REVISION },
        revisions: 0,
        pageLine: this.note.lineAt(start),
      });
    else if (place === 'page/revision') Object.assign(state.fields, NO_REVISION);
    else if (place === 'page/redirect') state.fields.redirect = attributeOf(attributes, 'title') ?? '';
    else if (place === 'revision/content') this.slots.push({ role: null, span: NO_TEXT });
    else if (place === 'mediawiki/logitem')
      this.note(start, 'a <logitem> like this one is no page, and is not read');
    else if (name === 'text') {
      const earlier = place === 'revision/text' ? this.main : this.slots.at(-1)?.span;
      if (place !== 'revision/text' && place !== 'content/text')
        this.note(start, 'a <text> like this one is outside a revision, and is not read');
      else if (earlier !== NO_TEXT)
        this.note(start, 'a revision like this one has two texts, and only the last is read');
      const isDeleted = attributeOf(attributes, 'deleted') !== undefined;
      const isStub = closes && !isDeleted && Number(attributeOf(attributes, 'bytes')) > 0;
      if (isStub)
        this.note(start, 'this is a stub dump, which leaves the texts out: they are null, and match nothing');
      this.lacksText = isStub || (isDeleted && closes);
    }
  }

  /** The element's text starts at `from`. */
  private close({ name, start, end, afterMarkup }: Tag, from: number): void {
    const { state, slots } = this;
    const open = state.path.pop();
    if (open !== name)
      throw new Malformed(
        start,
        `this is not valid XML: </${name}> closes ${open ? `<${open}>` : 'nothing'}`,
      );
    const place = `${state.path.at(-1)}/${name}`;
    const text = (): string => textOf(this.bytes.toString('utf8', from, start));
    const span: Span = this.lacksText
      ? NO_TEXT
      : [from, start, afterMarkup ? Written.Otherwise : Written.Escaped];
    const [field, convert] = FIELDS.get(place) ?? [];
    if (field && convert) state.fields[field] = convert(text());
    else if (place === 'revision/text') this.main = span;
    else if (place === 'content/text' && slots.length > 0) slots[slots.length - 1].span = span;
    else if (place === 'content/role' && slots.length > 0) slots[slots.length - 1].role = text();
    else if (place === 'page/revision' || (place === 'mediawiki/page' && state.revisions === 0))
      this.addRecords(end);
  }

  private addRecords(end: number): void {
    const { state } = this;
    for (const { span, ...slot } of [{ span: this.main }, ...this.slots]) {
      this.fields.push({ ...state.fields, ...slot });
      this.lines.push(state.pageLine);
      this.starts.push(this.used);
      for (const word of span) this.spans.push(word);
    }
    [this.main, this.slots] = [NO_TEXT, []];
    state.revisions++;
    [this.used, this.kept] = [end, copyOf(state)];
  }
}

export function dumpCutter(): Cutter<DumpLayout> {
  let state: State = { path: [], fields: {}, pageLine: 1, revisions: 0, kind: undefined };
  return (bytes, last, note) => {
    const pass = new Pass(bytes, state, note);
    const fault = faultIn(() => pass.read(last));
    const { used, fields, lines, starts } = pass;
    state = pass.kept;
    return { used, fault, layout: { format: 'mediawiki', fields, lines, starts, spans: pass.spans.copy() } };
  };
}
