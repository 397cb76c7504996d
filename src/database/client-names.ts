import { perRoute, type Route } from '../routing/route.js';
import { snakeCase } from '../support/text.js';
import { targetOf } from '../validation/parameters/targets.js';
import { dtosOf } from '../validation/parameters/dto-classes.js';
import { exposedKeysOf, exposedNameOf } from '../validation/plans/class-transformer.js';
import { propertiesOf } from '../validation/plans/class-validator.js';

/** The properties of a route's body DTOs, each with the key that a client sends. */
const namesOf = perRoute((route) =>
  route.parameters
    .flatMap((parameter) => targetOf(parameter) ?? [])
    .flatMap((target) => (target.source === 'body' ? dtosOf(target) : []))
    .flatMap((type) =>
      propertiesOf(type, {}).map(({ property }) => {
        const alias = exposedNameOf(type, property);
        return { property, name: alias !== undefined && exposedKeysOf(type).includes(alias) ? alias : property };
      }),
    ),
);

/** The `@Expose({ name })` of the property that a column stands for, where the route's DTOs agree on one. */
export function clientNameOf(column: string, route: Route): string | undefined {
  const all = namesOf(route);
  const exact = all.filter(({ property }) => property === column);
  const [first, ...others] = exact.length > 0 ? exact : all.filter(({ property }) => snakeCase(property) === column);
  const isRenamed = first && first.name !== first.property && others.every(({ name }) => name === first.name);
  return isRenamed ? first.name : undefined;
}
