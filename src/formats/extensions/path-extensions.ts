import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage } from 'node:http';
import { clientErrorFrom } from '../../errors/application.error.js';
import { sentenceDraft } from '../../errors/description.js';
import type { AnyRequest } from '../../platform/exchange.js';
import { rewriteUrls } from '../../platform/url-rewriting.js';
import { servesMethod, type PathMatch } from '../../routing/path-matcher.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { EntryStep, Route } from '../../routing/route.js';
import { routeExtensions } from './route-extensions.js';
import { isStripped, pathOfUrl, restoreExtension, stripExtension, strippedExtension } from './stripped-url.js';

const SUFFIX = /(?<=[^/.])\.[a-z\d]+$/i;

/**
 * Serves `/posts/1.xml` by the route of `/posts/1`. The extension is off the URL while middleware and router look at it.
 * A second route for the longer path would escape the middleware that guards the shorter one.
 */
export class PathExtensions {
  private readonly known: ReadonlySet<string>;

  constructor(
    private readonly routes: RouteTable,
    adapter: AbstractHttpAdapter,
    private readonly exists: (match: PathMatch, request: AnyRequest) => boolean,
  ) {
    this.known = new Set(routes.all.flatMap((route) => [...routeExtensions(route).keys()]));
    if (this.known.size > 0) rewriteUrls(adapter, (request) => this.strip(request));
  }

  /** The routes that serve a path, as it is or by its extension. */
  matching(path: string): PathMatch[] {
    return [...this.routes.matching(path), ...this.byExtension(path)];
  }

  /** The router may choose a route that takes no extension, such as a more exact one. It must not get a cut path. */
  step(route: Route): EntryStep | undefined {
    if (this.known.size === 0) return undefined;
    return (exchange) => {
      if (!restoreExtension(exchange) || routeExtensions(route).has(strippedExtension(exchange)!)) return;
      throw clientErrorFrom(sentenceDraft(404, 'no_route', { method: exchange.method, path: exchange.path }));
    };
  }

  private strip(request: IncomingMessage): boolean {
    if (isStripped(request) || !request.url?.includes('.')) return false;
    const path = pathOfUrl(request.url);
    const hasMethod = ({ route }: PathMatch) => servesMethod(route, request.method);
    const matches = this.byExtension(path).filter(hasMethod);
    if (matches.length === 0) return false;
    const match = matches.find((one) => this.exists(one, request));
    // A route that spells out more of the path, such as `posts/feed.xml`, keeps it. So does any route of the requested
    // version against one that is not in it, and which could only refuse.
    const rival = this.routes.matching(path).find((one) => hasMethod(one) && this.exists(one, request));
    if (rival && (!match || rival.exactness > match.exactness)) return false;
    stripExtension(request, path.slice(path.lastIndexOf('.')));
    return true;
  }

  private byExtension(path: string): PathMatch[] {
    const extension = SUFFIX.exec(path)?.[0].slice(1).toLowerCase();
    if (extension === undefined || !this.known.has(extension)) return [];
    return this.routes
      .matching(path.slice(0, -extension.length - 1))
      .filter(({ route }) => routeExtensions(route).has(extension));
  }
}
