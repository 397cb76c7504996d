import { expect } from '@jest/globals';
import { DOMParser } from '@xmldom/xmldom';
import type { Reply } from './http.js';

export const ACCEPTED_TYPES = [
  'application/json',
  'application/vnd.api+json',
  'application/problem+json',
  'application/xml',
  'text/plain',
  'text/html',
];

const text = expect.any(String);
const code = expect.stringMatching(/./s);

function expectEntries(entries, members) {
  expect(entries.length).toBeGreaterThan(0);
  for (const entry of entries) expect(entry).toMatchObject({ code, detail: text, ...members });
}

function parseXml(xml) {
  const onError = (_level, message) => {
    if (!message.includes('Unicode replacement character')) throw new Error(message);
  };
  const errors = new DOMParser({ onError }).parseFromString(xml, 'application/xml').documentElement;
  const elements = (node) => [...node.childNodes].filter((child) => child.nodeType === 1);
  return elements(errors)
    .filter(({ tagName }) => tagName === 'error')
    .map((error) => Object.fromEntries(elements(error).map((member) => [member.tagName, member.textContent])));
}

const statusText = expect.stringMatching(/^[2-5]\d\d$/);

const BODIES = {
  'application/json': ({ json }) => expectEntries(json.errors, { status: expect.any(Number), pointer: text }),
  'application/vnd.api+json': ({ json }) => expectEntries(json.errors, { status: statusText, title: text }),
  'application/problem+json': ({ json, status }) => {
    expect(json).toMatchObject({ type: 'about:blank', title: text, status, detail: text, code });
    expectEntries(json.errors, { pointer: expect.stringMatching(/^#/) });
  },
  'application/xml': (reply) => expectEntries(parseXml(reply.text), { status: statusText, pointer: text }),
  'text/plain': (reply) => {
    expect(reply.text).toMatch(new RegExp(`^${reply.status} [A-Z].*\\n(.*\\n)+$`));
    expect(reply.text).not.toContain('The error could not be answered');
  },
  'text/html': (reply) => expect(reply.text).toMatch(/^<!doctype html>.*<\/html>\s*$/s),
};

export const typeOf = (reply: Reply) => reply.headers['content-type']?.split(';')[0];

/** A whole error response, in the format that it says it has. */
export function expectWellFormed(reply: Reply) {
  expect([reply.complete, reply.headers['content-encoding']]).toEqual([true, undefined]);
  expect(reply.headers['x-request-id']).toMatch(/^[\w@-]{1,255}$/);
  expect(ACCEPTED_TYPES).toContain(typeOf(reply));
  BODIES[typeOf(reply)](reply);
}
