import { getSchemaPath } from '@nestjs/swagger';
import type { Class } from '../../support/classes.js';
import { orUndefined, type Dictionary } from '../../support/objects.js';
import { pascalCase } from '../../support/text.js';
import type { DtoOptions } from '../../validation/pipes/dto.pipe.js';
import { hasRules } from '../../validation/plans/class-validator.js';
import type { Field } from '../../validation/plans/field.js';
import type { Plan, Plans } from '../../validation/plans/plan.js';
import type { Scanner } from '../scanner.js';

export interface ObjectSchema extends Dictionary {
  properties: Record<string, Dictionary>;
  required?: string[];
}

/** A DTO class as one parameter uses it. */
export interface Use extends DtoOptions {
  type: Class;
  plans: Plans;
}

const PREFIX = '#/components/schemas/';

/** The schemas of one document's DTOs: Swagger's own, completed with what only the plans know. */
export class Models {
  /** Swagger's schemas of the classes that it has not met by itself. */
  private readonly found: Dictionary = {};
  private readonly made: Dictionary = {};
  private readonly names = new Map<string, string>();

  /**
   * @param scanned The document's schemas so far.
   * @param ungrouped The plans with the rules of all groups.
   */
  constructor(
    private readonly scanner: Scanner,
    private readonly scanned: Dictionary,
    private readonly ungrouped: Plans,
  ) {}

  /** With groups or `partial` it is a component of its own, such as `SongDtoDraftPartial`. */
  refTo(use: Use): { $ref: string } {
    const own = getSchemaPath(use.type).slice(PREFIX.length);
    const suffix = [...(use.groups ?? []), ...(use.partial ? ['partial'] : [])]
      .map(pascalCase)
      .join('')
      .replace(/\W/g, '');
    let name = this.names.get(`${own} ${suffix}`);
    if (name === undefined) {
      for (name = own + suffix; suffix && (name in this.scanned || name in this.made);) name += '_';
      // Before its schema, which may refer to itself.
      this.names.set(`${own} ${suffix}`, name);
      this.made[name] = this.schemaOf(use);
    }
    return { $ref: PREFIX + name };
  }

  schemaOf(use: Use): ObjectSchema {
    const { type, plans, groups, partial } = use;
    const schemas = this.scanner.schemasOf(type);
    Object.assign(this.found, schemas);
    const { properties, required = [], ...rest } = schemas[getSchemaPath(type).slice(PREFIX.length)] as ObjectSchema;
    const [plan, whole] = [plans.of(type), groups ? this.ungrouped.of(type) : undefined];

    const kept = Object.entries(properties).flatMap(([key, schema]) => {
      const field = fieldAt(plan, key);
      const general = whole && fieldAt(whole, key);
      if (general && !plan.properties.has(general.property)) return [];
      const completed = field ? this.completed(schema, field, use) : schema;
      // Only where the groups decide it do the rules overrule what the app has told Swagger.
      const isRequired = general?.conditions.length ? !!field && isNeeded(field, type) : required.includes(key);
      const { default: _unused, ...withoutDefault } = completed;
      return { key, schema: partial ? withoutDefault : completed, isRequired: isRequired && !partial };
    });
    const needed = kept.filter(({ isRequired }) => isRequired).map(({ key }) => key);
    return {
      ...rest,
      properties: Object.fromEntries(kept.map(({ key, schema }) => [key, schema])),
      ...(needed.length > 0 && { required: needed }),
    };
  }

  /** The document's schemas, with those of the others that these parts of it lead to. */
  componentsFor(parts: unknown): Dictionary {
    const all = { ...this.found, ...this.scanned, ...this.made };
    const refsIn = (value: unknown) =>
      Array.from(JSON.stringify(value ?? null).matchAll(/"#\/components\/schemas\/([^"]+)"/g), ([, name]) => name);
    const used = new Set([...Object.keys(this.scanned), ...refsIn(parts)]);
    for (const name of used) for (const inner of refsIn(all[name])) used.add(inner);
    return Object.fromEntries([...used].filter((name) => name in all).map((name) => [name, all[name]]));
  }

  /** TypeScript records neither a record's values nor an array's items, so Swagger knows them only where it was told. */
  private completed(schema: Dictionary, { holds, hint, impliedType }: Field, { plans, groups }: Use): Dictionary {
    const type = hint?.fixed ?? impliedType;
    if (!holds || holds === 'either' || hint?.discriminator || !hasRules(type)) return schema;
    const member = this.refTo({ type, plans, groups });
    const plain = JSON.stringify(getSchemaPath(type));
    const told = JSON.parse(JSON.stringify(schema).replaceAll(plain, () => JSON.stringify(member.$ref))) as Dictionary;
    const { $ref: _ref, allOf: _allOf, ...notes } = told;
    const items = told.items as Dictionary | undefined;

    if (holds === 'record' || holds === 'map')
      return typeof told.additionalProperties === 'object'
        ? told
        : { ...notes, type: 'object', additionalProperties: member };
    if (holds === 'grid' && items?.type !== 'array')
      return { ...notes, type: 'array', items: { type: 'array', items: member } };
    return holds === 'list' && items?.type === 'string' ? { ...told, items: member } : told;
  }
}

/** Swagger names a property as TypeScript does, unless `@ApiProperty` has the client's name. */
export function fieldAt({ fields }: Plan, key: string): Field | undefined {
  return fields.find(({ name }) => name === key) ?? fields.find(({ property }) => property === key);
}

/** Whether a request without this field is refused. */
export function isNeeded({ conditions, rules, property }: Field, owner: Class): boolean {
  const hasDefault = orUndefined(() => (Reflect.construct(owner, []) as Dictionary)[property]) !== undefined;
  const refusesNothing = rules.every(
    ({ name, condition }) => condition ?? ['isEmpty', 'isNotIn', 'notEquals'].includes(name),
  );
  return conditions.length === 0 && !hasDefault && !refusesNothing;
}
