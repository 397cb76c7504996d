import { isJsonApiType } from '../../formats/jsonapi-document.js';
import type { Exchange } from '../../platform/exchange.js';
import { hasBody, parsedBodyOf } from '../../platform/request-body.js';
import { asSent, noteSent, setInput } from '../../platform/sent-input.js';
import { slot } from '../../platform/slot.js';
import { isPlainObject, type Dictionary } from '../../support/objects.js';
import { respellHeaders } from './headers.js';
import type { Members } from './members.js';
import { whenParsed } from './multipart.js';
import { SourceReader, type Declared, type Reading, type Spelling } from './source-reader.js';
import type { TextSource } from './values.js';

export type Source = 'body' | 'query' | 'path';

const INPUTS = { body: 'body', query: 'query', path: 'params' } as const;

const FORM: TextSource = { isForm: true, dropsEmpty: true };
const FILTER: TextSource = { isForm: false, dropsEmpty: true };
const EXACT: TextSource = { isForm: false, dropsEmpty: false };
// An empty filter of any other method must not widen what the request changes.
const READING_METHODS = ['GET', 'HEAD', 'QUERY'];

/** What the reading of one request leaves for its validation. */
interface Readings extends Partial<Record<Source, Reading>> {
  finishBody?: () => void;
}

const READINGS = slot<Readings>('readings');

/**
 * The step before the guards. It puts the usual spelling of the declared input on the request, so that guards,
 * interceptors and validation all see one value. It refuses nothing: that waits until the guards have answered.
 */
export class RequestReader {
  private readonly readers: Partial<Record<Source, SourceReader>> = {};
  private readonly hasWrapper: boolean;

  constructor(
    declared: ReadonlyMap<Source, Declared>,
    private readonly headers: Members | undefined,
    maxDepth: number,
  ) {
    for (const [source, ofSource] of declared) this.readers[source] = new SourceReader(ofSource, maxDepth);
    this.hasWrapper = declared.get('body')?.wrapper !== undefined;
  }

  readonly step = (exchange: Exchange): void => {
    const { body, query, path } = this.readers;
    if (this.headers) respellHeaders(exchange.request, this.headers);
    if (path) this.read(exchange, 'path', { text: EXACT });
    if (query) this.read(exchange, 'query', { text: textOf('query', exchange) });
    const contentType = body && exchange.header('content-type');
    if (!body || (contentType === 'application/json' && !this.hasWrapper)) return;

    const spelling = { text: textOf('body', exchange), isJsonApi: isJsonApiType(contentType) };
    if (!spelling.text && !spelling.isJsonApi && !this.hasWrapper) return;
    const readBody = () => this.read(exchange, 'body', spelling);
    if (parsedBodyOf(exchange.request) !== undefined || !hasBody(exchange.raw.req)) readBody();
    else readingsOf(exchange).finishBody = whenParsed(exchange, readBody);
  };

  /** Reads a parameter's value again, after the app's pipes have had its text. */
  reread(exchange: Exchange, source: Source, value: unknown, name?: string): unknown {
    const text = textOf(source, exchange);
    const reader = this.readers[source];
    return text && reader ? reader.reread(value, text, name) : value;
  }

  declares(source: Source, key: string, input: Dictionary): boolean {
    return !!this.readers[source]?.declares(key, input);
  }

  private read(exchange: Exchange, source: Source, spelling: Spelling): void {
    const { request } = exchange;
    const name = INPUTS[source];
    const sent = request[name];
    const reading = this.readers[source]!.read(sent, spelling);
    if (reading) {
      readingsOf(exchange)[source] = reading;
      noteSent(request, name, reading.unreadable ? { ...(sent as Dictionary) } : sent);
    }
    // Also an unchanged query is put there, or Express would lose what a guard writes to it.
    if (reading || !Object.hasOwn(request, name))
      setInput(request, name, reading && !reading.unreadable ? reading.value : sent);
  }
}

/** `undefined` for a body that is no form. */
export function textOf(source: Source, exchange: Exchange): TextSource | undefined {
  if (source !== 'body') return source === 'query' && READING_METHODS.includes(exchange.method) ? FILTER : EXACT;
  const contentType = exchange.header('content-type');
  if (contentType === undefined || contentType === 'application/json') return undefined;
  return /^\s*(?:application\/x-www-form-urlencoded|multipart\/)/i.test(contentType) ? FORM : undefined;
}

/** `undefined` where the source came in its usual spelling. */
export function readingOf(exchange: Exchange, source: Source): Reading | undefined {
  const readings = READINGS.get(exchange);
  readings?.finishBody?.();
  return readings?.[source];
}

/**
 * The value for a parameter, as guards and interceptors have left it.
 * @param isForPipes A pipe of the app's was written for the text that was sent, and so gets that.
 */
export function inputOf(exchange: Exchange, source: Source, reading: Reading, isForPipes: boolean): unknown {
  const present = exchange.request[INPUTS[source]];
  if (!reading.unreadable) {
    const value = reading.withWrites?.(present) ?? present;
    return isForPipes ? reading.withSentText(value) : value;
  }
  // It is still as it was sent, and will be refused. The part that can be read gets its entries too.
  const sent = Object(asSent(exchange.request)[INPUTS[source]]) as Dictionary;
  if (!isPlainObject(present) || !isPlainObject(reading.value)) return reading.value;
  const written = Object.entries(present).filter(([key]) => !Object.hasOwn(sent, key));
  return { ...reading.value, ...Object.fromEntries(written) };
}

function readingsOf(exchange: Exchange): Readings {
  if (!READINGS.get(exchange)) READINGS.set(exchange, {});
  return READINGS.get(exchange)!;
}
