import { existsSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import type { DebugCause } from '../../formats/error-context.js';
import { attempt } from '../../support/callbacks.js';
import { nonEmptyString } from '../../support/objects.js';
import { parseFrame, type Frame } from '../frames.js';
import type { EditorUrl } from './editors.js';
import { highlight } from './highlight.js';
import { markup, type Content, type Html } from './html.js';
import { excerptOf } from './source-excerpt.js';

/** The app's frames with their source, and then the framework's, folded. */
export function trace({ traces: { application, framework } }: DebugCause, editorUrl?: EditorUrl): Content {
  const count = `${framework.length} framework ${framework.length === 1 ? 'frame' : 'frames'}`;
  return [
    application.length === 0 && markup`<p class="muted">None of your own code is in this trace.</p>`,
    application.map((text, index) => applicationFrame(parseFrame(text), index === 0, editorUrl)),
    framework.length > 0 &&
      markup`<details class="framework"><summary class="muted">${count}</summary><ol>${framework.map((text) => markup`<li>${label(parseFrame(text), editorUrl)}</li>`)}</ol></details>`,
  ];
}

function applicationFrame(frame: Frame, isOpen: boolean, editorUrl?: EditorUrl): Html {
  const excerpt = excerptOf(frame);
  if (!excerpt) return markup`<p class="frame"><code>${label(frame, editorUrl)}</code></p>`;
  const rows = excerpt.lines.map((text, offset) => {
    const line = excerpt.firstLine + offset;
    return markup`<span class="row${line === frame.line && ' thrown'}" data-line="${line}">${highlight(text)}</span>`;
  });
  return markup`<details${isOpen && ' open'}><summary>${label(frame, editorUrl)}</summary><pre class="source" tabindex="0"><code>${rows}</code></pre></details>`;
}

function label(frame: Frame, editorUrl?: EditorUrl): Html {
  const { callee, file, line } = frame;
  const place = line === undefined ? file : `${shortPath(file)}:${line}`;
  const url = editorUrl && linkTo(frame, editorUrl);
  return markup`${callee && markup`<b>${callee}</b> `}${url ? markup`<a href="${url}">${place}</a>` : markup`<span class="muted">${place}</span>`}`;
}

function linkTo({ file, line }: Frame, editorUrl: EditorUrl): string | undefined {
  if (line === undefined || !isAbsolute(file) || !existsSync(file)) return undefined;
  return nonEmptyString(attempt('The editor option', () => editorUrl(file, line)));
}

function shortPath(file: string): string {
  const below = isAbsolute(file) ? relative(process.cwd(), file) : file;
  return below.startsWith('..') ? file : below;
}
