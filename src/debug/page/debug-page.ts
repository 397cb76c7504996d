import type { DebugCause, DebugInfo, ErrorContext } from '../../formats/error-context.js';
import type { Exchange } from '../../platform/exchange.js';
import { routeOf } from '../../routing/current-route.js';
import { isObject } from '../../support/objects.js';
import { statusTitle } from '../../support/statuses.js';
import { toJson } from '../../support/text.js';
import { causeChain, framesOf } from '../../support/thrown.js';
import { firstVersion } from '../../versioning/route-versions.js';
import type { Masking } from '../masking.js';
import type { EditorUrl } from './editors.js';
import { Html, markup, type Content } from './html.js';
import type { NearRoute } from './nearest-routes.js';
import { PAGE_STYLE } from './page-style.js';
import { trace } from './trace.js';

interface PageParts {
  nearRoutes: NearRoute[];
  masking: Masking;
  editorUrl?: EditorUrl;
}

/** One self-contained page, with no script and nothing to fetch. */
export function debugPage(
  context: ErrorContext,
  debug: DebugInfo,
  exchange: Exchange,
  { nearRoutes, masking, editorUrl }: PageParts,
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
  const properties = rowsOf(debug.properties);
  const heading = `${exchange.method} ${exchange.path}: ${status} ${statusTitle(status)}${routeName ? ` in ${routeName}` : ''}`;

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
<p class="facts"><span class="status">${status} ${statusTitle(status)}</span><code>${exchange.method} ${exchange.path}</code>${routeName && markup`<code>${routeName}</code>`}<a href="#text">Text to copy</a></p>
<h1>${debug.exception}</h1>
<p class="message">${debug.message}</p>
</div></header>
<main>
${routes.length > 0 && section('Nearest routes', table(routes))}
${status < 500 && answerSection}
${properties.length > 0 && section('Properties', table(properties))}
${debug.traces.application.length + debug.traces.framework.length > 0 && section('Trace', trace(debug, editorUrl))}
${debug.causes.length > 0 && markup`<h2>Caused by</h2>${debug.causes.map((link) => cause(link, editorUrl))}`}
${status >= 500 && answerSection}
<h2>Request</h2>
${request(exchange, masking)}
${asText(heading, debug, context.exception)}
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

function cause(link: DebugCause, editorUrl?: EditorUrl): Html {
  const properties = rowsOf(link.properties);
  return markup`<div class="card"><h3><b>${link.exception}</b> ${link.message}</h3>${properties.length > 0 && table(properties)}${trace(link, editorUrl)}</div>`;
}

/** The page has no script for a button, so one click selects it all. */
function asText(heading: string, debug: DebugInfo, error: unknown): Html {
  const errors = causeChain(error);
  const linesOf = ({ exception, message, properties }: DebugCause, index: number) => [
    `${exception}: ${message}`,
    ...rowsOf(properties).map(([name, value]) => `  ${name}: ${value}`),
    ...framesOf(errors[index]).map((frame) => `    at ${frame}`),
  ];
  const chain = [debug, ...debug.causes].map((link, index) => linesOf(link, index).join('\n')).join('\nCaused by ');
  return markup`<h2 id="text">As text <small>Click it to select all, then copy</small></h2>
<div class="card"><pre class="data whole" tabindex="0">${`${heading}\n\n${chain}`}</pre></div>`;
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
  const rows = rowsOf(data);
  return rows.length > 0 && markup`<div class="card"><h3>${title}</h3>${table(rows)}</div>`;
}

function rowsOf(data: unknown): Row[] {
  if (!isObject(data)) return [];
  return Object.entries(data).map(([name, value]) => [name, typeof value === 'string' ? value : toJson(value)]);
}
