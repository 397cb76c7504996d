import type { ServerResponse } from 'node:http';
import vary from 'vary';
import type { Exchange } from './exchange.js';
import { slot } from './slot.js';

type Name = 'Vary' | 'Link';
type Member = [name: Name, member: string];
type Pair = [name: string, value: unknown];
type WriteHead = (status: number, ...rest: unknown[]) => ServerResponse;

const MEMBERS = slot<Member[]>('lasting-headers');

/**
 * Adds a member to a header that is a list. It is put back as the headers go out, because a handler can overwrite it
 * in many ways: `@Header()`, `@Res()`, `writeHead`, a returned `Response`.
 */
export function addLasting(exchange: Exchange, name: Name, member: string): void {
  exchange.setHeader(name, name === 'Vary' ? member : withMember(exchange.getHeader(name), [name, member]));
  const members = MEMBERS.get(exchange);
  if (members) return void members.push([name, member]);
  MEMBERS.set(exchange, [[name, member]]);

  const { raw } = exchange;
  const writeHead = raw.writeHead.bind(raw) as WriteHead;
  (raw as { writeHead: WriteHead }).writeHead = (status, ...rest) => {
    const place = typeof rest[0] === 'string' || rest[1] ? 1 : 0;
    for (const one of raw.headersSent ? [] : MEMBERS.get(exchange)!) {
      restoreOn(raw, one);
      if (rest[place]) rest[place] = restoreIn(rest[place], one);
    }
    return writeHead(status, ...rest);
  };
}

function restoreOn(response: ServerResponse, member: Member): void {
  const current = response.getHeader(member[0]);
  const restored = withMember(current, member);
  if (restored !== current) response.setHeader(member[0], restored);
}

/** The headers given to `writeHead` win over those set before. They are an object, a flat list or a list of pairs. */
function restoreIn(given: unknown, member: Member): unknown {
  const lowerName = member[0].toLowerCase();
  const isOwn = (name: unknown) => String(name).toLowerCase() === lowerName;
  if (!Array.isArray(given)) {
    const headers = given as Record<string, unknown>;
    const name = Object.keys(headers).findLast(isOwn);
    const restored = name && withMember(headers[name], member);
    return !name || restored === headers[name] ? given : { ...headers, [name]: restored };
  }
  const list = given as unknown[];
  if (Array.isArray(list[0])) {
    const last = (list as Pair[]).findLast(([name]) => isOwn(name));
    return last ? list.map((pair) => (pair === last ? [last[0], withMember(last[1], member)] : pair)) : list;
  }
  const last = list.findLastIndex((name, index) => index % 2 === 0 && isOwn(name));
  return last < 0 ? list : list.with(last + 1, withMember(list[last + 1], member));
}

function withMember(value: unknown, [name, member]: Member): string {
  const text = Array.isArray(value) ? value.join(', ') : typeof value === 'string' ? value : '';
  if (text === '' || text === member) return member;
  if (name === 'Vary') return vary.append(text, member);
  return text.includes(member) ? text : `${text}, ${member}`;
}
