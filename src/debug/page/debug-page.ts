import type { DebugCause, DebugInfo, ErrorContext } from '../../formats/error-context.js';
import type { Exchange } from '../../platform/exchange.js';
import { routeOf } from '../../routing/current-route.js';
import { isObject, presence } from '../../support/objects.js';
import { statusTitle } from '../../support/statuses.js';
import { toJson } from '../../support/text.js';
import { firstVersion } from '../../versioning/route-versions.js';
import { highlight } from './highlight.js';
import { Html, markup, type Content } from './html.js';
import type { Masking } from './masking.js';
import type { NearRoute } from './nearest-routes.js';
import { PAGE_STYLE } from './page-style.js';
import { excerptOf, parseFrame, type Frame } from './source-excerpt.js';

/** One self-contained page, with no script and nothing to fetch. */
export function debugPage(
  context: ErrorContext,
  debug: DebugInfo,
  exchange: Exchange,
  nearRoutes: NearRoute[],
  masking: Masking,
): string {
  const { status, errors, meta, requestId } = context;
  const answer = [
    ...errors.map(({ pointer, code, detail, link }): Row => [
      `${pointer} · ${code}`,
      link ? `${detail} (${link})` : detail,
    ]),
    ...(meta.hints ?? []).map((hint): Row => ['hint', hint]),
  ];
  const routeName = routeOf(exchange)?.name;
  const routes = nearRoutes.map(({ route, pattern }): Row => [
    `${route.method} ${pattern}`,
    `${route.name}${firstVersion(route) ? ` (from version ${firstVersion(route)})` : ''}`,
  ]);
  const answerSection = section('What the client is told', table(answer));

  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<link rel="icon" href="data:,">
<title>${debug.exception} at ${exchange.method} ${exchange.path}</title>
<style>${new Html(PAGE_STYLE)}</style>
</head>
<body>
<header><div>
<p class="facts"><span class="status">${status} ${statusTitle(status)}</span><code>${exchange.method} ${exchange.path}</code>${routeName && markup`<code>${routeName}</code>`}</p>
<h1>${debug.exception}</h1>
<p class="message">${debug.message}</p>
</div></header>
<main>
${routes.length > 0 && section('Nearest routes', table(routes))}
${status < 500 && answerSection}
${debug.traces.application.length + debug.traces.framework.length > 0 && section('Trace', trace(debug))}
${debug.causes.length > 0 && markup`<h2>Caused by</h2>${debug.causes.map(cause)}`}
${status >= 500 && answerSection}
<h2>Request</h2>
${request(exchange, masking)}
</main>
<footer>${requestId && markup`Request <code>${requestId}</code>. `}This page is shown because the option <code>debug</code> of ErrorsModule is on.</footer>
</body>
</html>
`.text;
}

type Row = [name: string, value: string];

function section(title: string, content: Content): Html {
  return markup`<h2>${title}</h2><div class="card">${content}</div>`;
}

function table(rows: Row[]): Html {
  return markup`<table>${rows.map(([name, value]) => markup`<tr><th scope="row">${name}</th><td>${value}</td></tr>`)}</table>`;
}

function cause(link: DebugCause): Html {
  return markup`<div class="card"><h3><b>${link.exception}</b> ${link.message}</h3>${trace(link)}</div>`;
}

function trace({ traces: { application, framework } }: DebugCause): Content {
  const count = `${framework.length} framework ${framework.length === 1 ? 'frame' : 'frames'}`;
  return [
    application.length === 0 && markup`<p class="muted">None of your own code is in this trace.</p>`,
    application.map(parseFrame).map(applicationFrame),
    framework.length > 0 &&
      markup`<details class="framework"><summary class="muted">${count}</summary><ol>${framework.map((text) => markup`<li>${label(parseFrame(text))}</li>`)}</ol></details>`,
  ];
}

function applicationFrame(frame: Frame, index: number): Html {
  const excerpt = excerptOf(frame);
  if (!excerpt) return markup`<p class="frame"><code>${label(frame)}</code></p>`;
  const rows = excerpt.lines.map((text, offset) => {
    const line = excerpt.firstLine + offset;
    return markup`<span class="row${line === frame.line && ' thrown'}" data-line="${line}">${highlight(text)}</span>`;
  });
  return markup`<details${index === 0 && ' open'}><summary>${label(frame)}</summary><pre class="source" tabindex="0"><code>${rows}</code></pre></details>`;
}

function label({ callee, file, line }: Frame): Html {
  return markup`${callee && markup`<b>${callee}</b> `}<span class="muted">${file}${line !== undefined && `:${line}`}</span>`;
}

function request(exchange: Exchange, masking: Masking): Content {
  const { params, query, body, headers } = exchange.request;
  // Text that no parser has taken apart has no names to mask by.
  const shownBody = typeof body === 'string' ? `[${body.length} characters]` : masking.mask(body);
  return [
    routeOf(exchange) && members('Path parameters', masking.mask(params)),
    members('Query', masking.mask(query)),
    body !== undefined &&
      markup`<div class="card"><h3>Body</h3><pre class="data" tabindex="0">${JSON.stringify(JSON.parse(toJson(shownBody)), null, 2)}</pre></div>`,
    members('Headers', masking.mask(headers)),
  ];
}

function members(title: string, data: unknown): Content {
  if (!isObject(data) || !presence(data)) return undefined;
  const rows = Object.entries(data).map(([name, value]): Row => [
    name,
    typeof value === 'string' ? value : toJson(value),
  ]);
  return markup`<div class="card"><h3>${title}</h3>${table(rows)}</div>`;
}
