import { expect, run } from './kit.js';

/** In what a page shows, `…` stands for any text, and `["…"]` for any list. */
function withGaps(shown) {
  if (typeof shown === 'string' && shown.includes('…')) {
    const parts = shown.split('…').map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    return expect.stringMatching(new RegExp(`^${parts.join('.+')}$`));
  }
  if (Array.isArray(shown)) return shown.length === 1 && shown[0] === '…' ? expect.any(Array) : shown.map(withGaps);
  if (typeof shown !== 'object' || shown === null) return shown;
  return Object.fromEntries(Object.entries(shown).map(([name, member]) => [name, withGaps(member)]));
}

const parse = (text) => (/^[[{]/.test(text) ? JSON.parse(text) : text.replaceAll('\r', '').trim());

/** Runs each `$ curl` of a console block against a port, and compares what it prints with what follows it. */
export async function expectTranscript(transcript: string, port: number) {
  const commands = [...transcript.matchAll(/^\$ (curl (?:.*\\\n)*.*)\n([^$]*)/gm)];
  expect(commands.length).toBeGreaterThan(0);
  for (const [, command, shown] of commands) {
    const local = command.replace('curl', 'curl -s --noproxy "*"').replace('localhost:3000', `127.0.0.1:${port}`);
    expect([command, parse(await run(process.cwd(), ['sh', '-c', local]))]).toEqual([command, withGaps(parse(shown))]);
  }
}
