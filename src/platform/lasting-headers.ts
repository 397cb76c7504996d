import type { ServerResponse } from 'node:http';
import vary from 'vary';
import type { Exchange } from './exchange.js';
import { slot } from './slot.js';

type Name = 'Vary' | 'Link';
type Pair = [name: string, value: unknown];
type WriteHead = (status: number, ...rest: unknown[]) => ServerResponse;

interface Lasting {
  name: Name;
  members: string[];
  /** The header's value once the last member was added. */
  written?: string;
}

const LASTING = slot<Lasting[]>('lasting-headers');

/**
 * Adds a member to a header that is a list. It is put back as the headers go out, because a handler can overwrite it
 * in many ways: `@Header()`, `@Res()`, `writeHead`, a returned `Response`.
 */
export function addLasting(exchange: Exchange, name: Name, member: string): void {
  const all = LASTING.get(exchange) ?? watchHead(exchange);
  let header = all.find((one) => one.name === name);
  if (!header) all.push((header = { name, members: [] }));
  header.members.push(member);
  header.written = undefined;
  exchange.setHeader(name, name === 'Vary' ? member : restored(exchange.getHeader(name), header));
  header.written = exchange.getHeader(name);
}

function watchHead(exchange: Exchange): Lasting[] {
  const all: Lasting[] = [];
  LASTING.set(exchange, all);
  const { raw } = exchange;
  const writeHead = raw.writeHead.bind(raw) as WriteHead;
  (raw as { writeHead: WriteHead }).writeHead = (status, ...rest) => {
    const place = typeof rest[0] === 'string' || rest[1] ? 1 : 0;
    for (const header of raw.headersSent ? [] : all) {
      const current = raw.getHeader(header.name);
      const value = restored(current, header);
      if (value !== current) raw.setHeader(header.name, value);
      // Headers given here win. Nest may give a copy that it took before an `@Sse` handler set its own.
      const replace = (given: unknown) => (given === header.written ? value : restored(given, header));
      if (rest[place]) rest[place] = replacing(rest[place], header.name, replace);
    }
    return writeHead(status, ...rest);
  };
  return all;
}

/** `writeHead` takes an object, a flat list or a list of pairs. The caller's own is never changed. */
function replacing(given: unknown, name: Name, replace: (value: unknown) => string): unknown {
  const lowerName = name.toLowerCase();
  const isOwn = (key: unknown) => String(key).toLowerCase() === lowerName;
  if (!Array.isArray(given)) {
    const headers = given as Record<string, unknown>;
    const key = Object.keys(headers).findLast(isOwn);
    const value = key && replace(headers[key]);
    return !key || value === headers[key] ? given : { ...headers, [key]: value };
  }
  const list = given as unknown[];
  if (Array.isArray(list[0])) {
    const last = (list as Pair[]).findLast(([key]) => isOwn(key));
    return last ? list.map((pair) => (pair === last ? [last[0], replace(last[1])] : pair)) : list;
  }
  const last = list.findLastIndex((key, index) => index % 2 === 0 && isOwn(key));
  return last < 0 ? list : list.with(last + 1, replace(list[last + 1]));
}

function restored(value: unknown, { name, members, written }: Lasting): string {
  const text = Array.isArray(value) ? value.join(', ') : typeof value === 'string' ? value : '';
  if (text === written) return text;
  if (name === 'Vary') return vary.append(text, members);
  return [text, ...members.filter((member) => !text.includes(member))].filter(Boolean).join(', ');
}
