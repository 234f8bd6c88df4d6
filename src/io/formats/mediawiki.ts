import type { Piece } from '../bytes/text.js';
import type { Entry, Fields, Parser, Reading } from './format.js';
import { decodeEntities, XmlReader } from './xml.js';

const asNumber = (text: string): number | string => (/^\s*-?\d{1,15}\s*$/.test(text) ? Number(text) : text);

/** By an element's parent and name: the field that it fills, and how its text becomes the value. */
const FIELDS = new Map<string, readonly [string, (text: string) => unknown]>([
  ['page/id', ['id', asNumber]],
  ['page/title', ['title', String]],
  ['page/ns', ['namespace', asNumber]],
  ['revision/id', ['revision_id', asNumber]],
  ['revision/timestamp', ['timestamp', String]],
  ['revision/minor', ['minor', () => true]],
  ['revision/text', ['text', String]],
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

/** Reads a MediaWiki export: a record for each revision, and one for a page that has none. */
export class MediaWikiParser implements Parser {
  private readonly xml: XmlReader;
  private fields: Fields = {};
  private line = 1;
  private revisions = 0;
  private textDeleted = false;
  private started = false;

  constructor(private readonly reading: Reading) {
    this.xml = new XmlReader(reading);
  }

  *push(piece: Piece): Generator<Entry> {
    const { path } = this.xml;
    for (const event of this.xml.push(piece)) {
      const place = `${path.at(-2)}/${event.name}`;
      if (event.kind === 'open') {
        if (path.length === 1 && event.name !== 'mediawiki') {
          throw this.xml.error(`this XML is not a MediaWiki dump: it starts with <${event.name}>`);
        }
        this.open(place, event.attributes, event.line);
      } else if (place === 'page/revision' || (place === 'mediawiki/page' && this.revisions === 0)) {
        this.revisions++;
        yield { fields: { ...this.fields }, line: this.line };
      } else {
        const [field, convert] = FIELDS.get(place) ?? [];
        if (field && convert && !(field === 'text' && this.textDeleted))
          this.fields[field] = convert(event.text);
      }
    }
  }

  end(): Entry[] {
    this.xml.end();
    if (!this.started)
      throw this.reading.error(1, 'this is not a MediaWiki dump: it has no <mediawiki> element');
    return [];
  }

  private open(place: string, attributes: string, line: number): void {
    this.started = true;
    if (place === 'mediawiki/page') {
      this.fields = { ...NO_PAGE, ...NO_REVISION };
      this.revisions = 0;
      this.line = line;
    } else if (place === 'page/revision') Object.assign(this.fields, NO_REVISION);
    else if (place === 'page/redirect')
      this.fields.redirect = decodeEntities(/title="([^"]*)"/.exec(attributes)?.[1] ?? '');
    else if (place === 'revision/text') this.textDeleted = /\bdeleted=/.test(attributes);
  }
}
