import type { AbstractHttpAdapter } from '@nestjs/core';
import { rely } from '../../nest/footing.js';
import { watchAllRoutes } from '../../nest/version-filters.js';
import type { AnyRequest } from '../../platform/exchange.js';
import { firstVersion, servesAmong } from '../route-versions.js';
import { labelOf, UNVERSIONED, type VersionRouter, type Versions } from './version-router.js';

interface RouteOptions {
  method: string | string[];
  url: string;
  constraints?: { version?: unknown };
}

interface FastifyApp {
  addHook(name: 'onRoute', hook: (options: RouteOptions) => void): void;
  findRoute(options: { method?: string; url: string; constraints: object }): object | null;
}

/** The handlers that share a label. */
interface Kind {
  since: number;
  stages: readonly number[];
  isHead: boolean;
}

interface Labels {
  serving: string[];
  /** Those, and then the handlers that would refuse. `undefined` where every path is served. */
  all?: string[];
}

/**
 * Fastify asks once for a list of labels, and overlooks a path that has none of them. So each handler is labelled, for
 * each of its paths, with the stages that it serves there.
 */
export class FastifyRouter implements VersionRouter {
  private readonly app: FastifyApp;
  private readonly kinds = new Map<string, Kind>();
  private readonly stagesWithGaps = new Set<number>();
  private readonly byStage = new Map<number, Labels>();
  private readonly versionOfAll: () => unknown;
  private isRegistering = true;

  constructor(
    adapter: AbstractHttpAdapter,
    private readonly versions: Versions,
  ) {
    this.app = adapter.getInstance<FastifyApp>();
    this.versionOfAll = watchAllRoutes(adapter);
    this.app.addHook('onRoute', (options) => {
      if (this.isRegistering) this.relabel(options);
    });
  }

  afterRoutes(): void {
    this.isRegistering = false;
    rely('FastifyAdapter.applyVersionFilter', () => [...this.kinds.values()].some(({ since }) => since > 0));
  }

  /** A request that no route serves goes to one that has its path, whose first step then says what is wrong. */
  labelsFor(request: AnyRequest): string[] {
    const { serving, all } = this.labelsIn(this.versions.stageOf(request));
    if (!all) return serving;
    const { method, url = '/', headers } = request;
    const constraints = { version: serving, host: headers.host ?? headers[':authority'] };
    return this.app.findRoute({ method, url: url.split('?', 1)[0], constraints }) ? serving : all;
  }

  private relabel(options: RouteOptions): void {
    const { method, url } = options;
    const own = options.constraints?.version ?? this.versionOfAll();
    // Not the HEAD route that Fastify adds, which shares the constraints of its GET route, nor a plugin's own route.
    if (typeof own !== 'string' || (own !== UNVERSIONED && !/^\d+$/.test(own))) return;
    const { routes, stages } = this.versions;
    const rivals = routes.at(Array.isArray(method) ? 'ALL' : method, url);
    const route = rivals.find((rival) => labelOf(rival) === own);
    if (own !== UNVERSIONED) rely('RoutePathFactory.create', () => route);

    const kind: Kind = {
      since: route ? firstVersion(route) : 0,
      stages: stages.filter((stage) => !route || servesAmong(route, rivals, stage)),
      isHead: method === 'HEAD',
    };
    const label = `${own}${kind.isHead ? ' HEAD' : ''} in ${kind.stages.join()}`;
    this.kinds.set(label, kind);
    (options.constraints ??= {}).version = label;
    for (const stage of stages)
      if (route && !rivals.some((rival) => servesAmong(rival, rivals, stage))) this.stagesWithGaps.add(stage);
  }

  private labelsIn(stage: number): Labels {
    let labels = this.byStage.get(stage);
    if (!labels) {
      // A HEAD route before a GET route, then from the last that has begun downwards, then the later ones upwards.
      const distance = ({ since }: Kind) => (since <= stage ? stage - since : since);
      const ordered = [...this.kinds].sort(([, a], [, b]) => +b.isHead - +a.isHead || distance(a) - distance(b));
      const serving = ordered.filter(([, { stages }]) => stages.includes(stage)).map(([label]) => label);
      const all = [...new Set([...serving, ...ordered.map(([label]) => label)])];
      this.byStage.set(stage, (labels = { serving, all: this.stagesWithGaps.has(stage) ? all : undefined }));
    }
    return labels;
  }
}
