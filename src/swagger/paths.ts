import { routeExtensions } from '../formats/extensions/route-extensions.js';
import type { Route } from '../routing/route.js';
import type { Dictionary } from '../support/objects.js';
import type { RouteOperation } from './scanner.js';

/**
 * Lays operations out as a document's `paths`, in the order of the source.
 * @param operations Of two for one method and path, the later counts.
 */
export function pathsOf(
  operations: RouteOperation[],
  all: Route[],
  finish: (found: RouteOperation) => Dictionary,
): Record<string, Dictionary> {
  // To OpenAPI, /songs/{id} and /songs/{songId} are one path.
  const templateOf = (path: string) => path.replace(/\{[^}]*\}/g, '{}');
  const winners = [
    ...new Map(operations.map((found) => [`${found.method} ${templateOf(found.path)}`, found])).values(),
  ];
  const spellings = new Map(winners.toReversed().map(({ path }) => [templateOf(path), path]));

  const paths: Record<string, Dictionary> = {};
  for (const found of winners.toSorted((a, b) => all.indexOf(a.route) - all.indexOf(b.route))) {
    const path = spellings.get(templateOf(found.path))!;
    const put = (at: string, operation: Dictionary) => {
      const item = (paths[at] ??= {});
      (found.isAdditional ? ((item.additionalOperations ??= {}) as Dictionary) : item)[found.method] = operation;
    };
    const finished = finish({ ...found, path, operation: renameParameters(found.operation, found.path, path) });
    put(path, finished);
    const extensions = [...routeExtensions(found.route).keys()].map((extension) => extension.replace(/^\./, ''));
    if (extensions.length > 0 && !path.endsWith('/')) put(`${path}.{extension}`, withExtension(finished, extensions));
  }
  return paths;
}

/** The same operation at `/posts.xml`, where `Accept` has no say and so gets no 406. */
function withExtension(operation: Dictionary, extensions: string[]): Dictionary {
  const { 406: _notAcceptable, ...responses } = operation.responses as Dictionary;
  const extension = { name: 'extension', in: 'path', required: true, schema: { type: 'string', enum: extensions } };
  return {
    ...operation,
    operationId: `${String(operation.operationId)}WithExtension`,
    parameters: [...(operation.parameters as Dictionary[]), extension],
    responses,
  };
}

function renameParameters(operation: Dictionary, from: string, to: string): Dictionary {
  if (from === to) return operation;
  const [old, renamed] = [from, to].map((path) => Array.from(path.matchAll(/\{([^}]*)\}/g), (match) => match[1]));
  const parameters = (operation.parameters as Dictionary[]).map((parameter) =>
    parameter.in === 'path' ? { ...parameter, name: renamed[old.indexOf(parameter.name as string)] } : parameter,
  );
  return { ...operation, parameters };
}
