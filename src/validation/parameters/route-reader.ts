import { sourceOf } from '../../nest/parameters.js';
import type { Route } from '../../routing/route.js';
import { nonEmptyString } from '../../support/objects.js';
import { shapeOf } from '../engine/validate.js';
import type { AppPipe } from '../pipes/app-pipes.js';
import type { Plans } from '../plans/plan.js';
import { keptMember, membersOf, mergeMembers, type Member, type Members } from '../reading/members.js';
import { RequestReader, type Source } from '../reading/request-reader.js';
import type { Declared } from '../reading/source-reader.js';
import { wrapperOf } from '../reading/wrap-parameters.js';
import { schemaKeys } from '../schemas/schema-keys.js';
import type { ValidationSettings } from '../validation.options.js';
import { isOwn } from './argument.js';
import { declaredParameters } from './declared-pipes.js';
import { pipesFor } from './parameter-pipes.js';
import { targetOf, type Target } from './targets.js';

/** Tells the reading what a route's parameters declare. `undefined` where the module validates none of them. */
export function readerFor(route: Route, globals: AppPipe[], settings: ValidationSettings): RequestReader | undefined {
  const bySource = new Map<Source, Declared>();
  const otherNames = { body: [], query: [], path: [] } as Record<Source, string[]>;
  const headers: Members[] = [];
  for (const { parameter, pipes } of declaredParameters([route], globals)) {
    const target = targetOf(parameter);
    if (target?.source === 'header') headers.push(membersOf(target.type!, settings.plans));
    const source = sourceOf(parameter.type);
    if (source !== 'body' && source !== 'query' && source !== 'path') continue;
    const name = nonEmptyString(parameter.data);
    const own = pipesFor(parameter, pipes, settings, settings.isOn ? 'all' : 'none');
    const allPlans = new Set(own?.pipes.filter(isOwn).map(({ options }) => options.plans));
    if (name && allPlans.size === 0) allPlans.add(settings.plans);
    if (!own?.target || allPlans.size === 0) {
      if (name) otherNames[source].push(name);
      continue;
    }
    const wrapper = source === 'body' ? wrapperOf(route) : undefined;
    const declared = bySource.get(source) ?? { whole: [], named: [], otherNames: otherNames[source], wrapper };
    bySource.set(source, declared);
    for (const plans of allPlans) {
      const member = { ...memberFor(own.target, plans), keepsText: !!own.textPipes };
      if (name) declared.named.push([name, member]);
      else declared.whole.push(member);
    }
  }
  if (bySource.size + headers.length === 0) return undefined;
  return new RequestReader(bySource, headers.length > 0 ? mergeMembers(headers) : undefined, settings.maxDepth);
}

function memberFor(target: Target, plans: Plans): Member {
  if (target.kind === 'scalar') return { text: target.text, takesNoEmptyText: target.text.type !== 'string', plans };
  if (target.kind !== 'schema') return { ...shapeOf(target.use ?? target), plans };
  const { type, schema } = target;
  return { ...keptMember(plans, schemaKeys(schema)), classOf: type && (() => type) };
}
