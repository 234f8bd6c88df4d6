import { LIMITS } from '../../index.js';
import { countLines, type Piece, TOO_LONG } from '../bytes/text.js';
import type { Reading } from './format.js';

export type XmlEvent =
  | { readonly kind: 'open'; readonly name: string; readonly attributes: string; readonly line: number }
  /** `text` is all that stood since the last tag, with its entities decoded. */
  | { readonly kind: 'close'; readonly name: string; readonly text: string };

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const ENTITY = /&(?:(lt|gt|amp|quot|apos)|#(\d{1,7})|#x([\da-fA-F]{1,6}));/g;

const CDATA = '<![CDATA[';

/** How each kind of markup opens and closes. The first that fits applies. */
const MARKUP = [
  [CDATA, ']]>'],
  ['<!--', '-->'],
  ['<', '>'],
] as const;

export function decodeEntities(text: string): string {
  return text.replace(ENTITY, (entity, name?: string, decimal?: string, hex?: string) => {
    if (name) return ENTITIES[name];
    const codePoint = Number(decimal ?? `0x${hex}`);
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity;
  });
}

/** Turns XML into the opening and closing of its elements, and checks that those pair up. */
export class XmlReader {
  /** The names of the open elements, outermost first. During an event, it has that event's element. */
  readonly path: string[] = [];
  private line = 1;
  private text = '';
  /** Markup that began in an earlier piece, and what closes it. */
  private held = '';
  private closer = '';

  constructor(private readonly reading: Reading) {}

  *push({ text: piece }: Piece): Generator<XmlEvent> {
    if (this.text.length + this.held.length + piece.length > LIMITS.recordLength) throw this.error(TOO_LONG);
    for (let at = 0; at < piece.length; ) {
      if (!this.held) {
        const next = piece.indexOf('<', at);
        const text = piece.slice(at, next < 0 ? undefined : next);
        this.text += decodeEntities(text);
        this.line += countLines(text);
        if (next < 0) return;
        at = next;
        this.closer = MARKUP.find(([opener]) => piece.startsWith(opener, next))?.[1] ?? '>';
      }
      const close = piece.indexOf(this.closer, at);
      const markup = this.held + piece.slice(at, close < 0 ? undefined : close);
      this.held = close < 0 ? markup : '';
      if (close < 0) return;
      yield* this.events(markup);
      this.line += countLines(markup);
      at = close + this.closer.length;
    }
  }

  end(): void {
    const inside = this.held ? 'a tag' : this.path.length > 0 && `<${this.path.at(-1)}>`;
    if (inside) throw this.error(`the file is cut off: it ends inside ${inside}`);
  }

  error(reason: string): Error {
    return this.reading.error(this.line, reason);
  }

  /** `markup` lacks its closer. */
  private *events(markup: string): Generator<XmlEvent> {
    if (markup.startsWith(CDATA)) this.text += markup.slice(CDATA.length);
    if (markup[1] === '!' || markup[1] === '?') return;
    const tag = /^<(\/?)([\w:.-]+)([^<]*)$/.exec(markup);
    if (!tag) throw this.error('this is not valid XML: a "<" starts no tag');
    const [, slash, name, attributes] = tag;
    if (!slash) {
      this.path.push(name);
      this.text = '';
      yield { kind: 'open', name, attributes, line: this.line };
    }
    if (!slash && !attributes.endsWith('/')) return;
    const open = this.path.at(-1);
    if (open !== name)
      throw this.error(`this is not valid XML: </${name}> closes ${open ? `<${open}>` : 'nothing'}`);
    yield { kind: 'close', name, text: this.text };
    this.path.pop();
    this.text = '';
  }
}
