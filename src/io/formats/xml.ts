// Finds the tags of XML in bytes.
import { decodeEntities } from './escapes.js';
import { Malformed } from './format.js';

export interface Tag {
  readonly name: string;
  readonly attributes: string;
  /** An empty element's one tag does both. */
  readonly opens: boolean;
  readonly closes: boolean;
  readonly start: number;
  readonly end: number;
  /** Whether CDATA or a comment stands between it and the tag before. */
  readonly afterMarkup: boolean;
}

const [LESS, GREATER, BANG, QUESTION] = [0x3c, 0x3e, 0x21, 0x3f];

const CDATA = '<![CDATA[';
const OTHER_MARKUP = /<!\[CDATA\[(.*?)\]\]>|<!--.*?-->|<[!?][^>]*>|[^<]+/gs;

/** The offset after the CDATA, comment or declaration at `start`, or -1. */
function endOfMarkup(bytes: Buffer, start: number): number {
  const head = bytes.toString('latin1', start, start + CDATA.length);
  const closer = head === CDATA ? ']]>' : head.startsWith('<!--') ? '-->' : '>';
  const close = bytes.indexOf(closer, start + (closer === '-->' ? 4 : 0));
  return close < 0 ? -1 : close + closer.length;
}

/** The first tag from `from` on. Without one, 'none', or 'unclosed' if the bytes end inside markup. */
export function nextTag(bytes: Buffer, from: number): Tag | 'none' | 'unclosed' {
  for (let at = from; ; ) {
    const start = bytes.indexOf(LESS, at);
    if (start < 0) return 'none';
    const isTag = bytes[start + 1] !== BANG && bytes[start + 1] !== QUESTION;
    const end = isTag ? bytes.indexOf(GREATER, start) + 1 : endOfMarkup(bytes, start);
    if (end <= 0) return 'unclosed';
    if (isTag) {
      const [, slash, name, attributes] =
        /^(\/?)([\w:.-]+)([^<]*)$/.exec(bytes.toString('utf8', start + 1, end - 1)) ?? [];
      if (!name) throw new Malformed(start, 'this is not valid XML: a "<" starts no tag');
      return {
        name,
        attributes,
        opens: !slash,
        closes: slash !== '' || attributes.endsWith('/'),
        start,
        end,
        afterMarkup: at > from,
      };
    }
    at = end;
  }
}

/** The text that stands between two tags. */
export function textOf(raw: string): string {
  if (!raw.includes('<')) return decodeEntities(raw);
  return raw.replace(
    OTHER_MARKUP,
    (part, data?: string) => data ?? (part[0] === '<' ? '' : decodeEntities(part)),
  );
}
