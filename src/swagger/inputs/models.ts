import { getSchemaPath } from '@nestjs/swagger';
import type { Class } from '../../support/classes.js';
import { isRecord, orUndefined, type Dictionary } from '../../support/objects.js';
import { pascalCase } from '../../support/text.js';
import { dtosAt } from '../../validation/parameters/dto-classes.js';
import type { DtoOptions } from '../../validation/pipes/dto.pipe.js';
import { hasRules } from '../../validation/plans/class-validator.js';
import type { Field } from '../../validation/plans/field.js';
import type { Plan, Plans } from '../../validation/plans/plan.js';
import { hasPluginEnum, type Scanner } from '../scanner.js';

export interface ObjectSchema extends Dictionary {
  properties: Record<string, Dictionary>;
  required?: string[];
}

/** A DTO class as one parameter uses it. */
export interface Use extends DtoOptions {
  type: Class;
  plans: Plans;
  /** In a `oneOf`: the key, and the value that picks this class. */
  tag?: { key: string; value: string };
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

  /** With groups, `partial` or a tag it is a component of its own, such as `SongDtoDraftPartial`. */
  refTo(use: Use): { $ref: string } {
    const own = getSchemaPath(use.type).slice(PREFIX.length);
    const words = [...(use.groups ?? []), ...(use.partial ? ['partial'] : []), ...Object.values(use.tag ?? {})];
    const suffix = words.map(pascalCase).join('').replace(/\W/g, '');
    const id = JSON.stringify([own, words]);
    let name = this.names.get(id);
    if (name === undefined) {
      for (name = own + suffix; words.length > 0 && (name in this.scanned || name in this.made);) name += '_';
      // Before its schema, which may refer to itself.
      this.names.set(id, name);
      this.made[name] = this.schemaOf(use);
    }
    return { $ref: PREFIX + name };
  }

  /** The schema of a class, or `oneOf` the classes of a union. */
  refToAny(uses: Use[]): Dictionary {
    const refs = uses.map((use) => this.refTo(use));
    if (!uses[0].tag) return refs[0];
    const mapping = Object.fromEntries(uses.map(({ tag }, index) => [tag!.value, refs[index].$ref]));
    return { oneOf: refs, discriminator: { propertyName: uses[0].tag.key, mapping } };
  }

  schemaOf(use: Use): ObjectSchema {
    const { type, plans, groups, partial, tag } = use;
    const schemas = this.scanner.schemasOf(type);
    Object.assign(this.found, schemas);
    const { properties, required = [], ...rest } = schemas[getSchemaPath(type).slice(PREFIX.length)] as ObjectSchema;
    const [plan, whole] = [plans.of(type), groups ? this.ungrouped.of(type) : undefined];

    const kept = Object.entries(properties).flatMap(([key, schema]) => {
      const field = fieldAt(plan, key);
      const general = whole && fieldAt(whole, key);
      if (general && !plan.properties.has(general.property)) return [];
      const shown = field && hidesChoices(type, field) ? withoutChoices(schema) : schema;
      const completed = field ? this.completed(shown, field, use) : shown;
      // Only where the groups decide it do the rules overrule what the app has told Swagger.
      const isRequired = general?.conditions.length ? !!field && isNeeded(field, type) : required.includes(key);
      const { default: _unused, ...withoutDefault } = completed;
      return {
        key: field?.name ?? key,
        schema: partial ? withoutDefault : completed,
        isRequired: isRequired && !partial,
      };
    });
    if (tag)
      kept.push({
        key: tag.key,
        schema: tagSchema(tag.value, kept.find(({ key }) => key === tag.key)?.schema),
        isRequired: true,
      });
    const needed = [...new Set(kept.filter(({ isRequired }) => isRequired).map(({ key }) => key))];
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
  private completed(schema: Dictionary, field: Field, { type: owner, plans, groups }: Use): Dictionary {
    const { holds, hint, impliedType } = field;
    const type = hint?.fixed ?? impliedType;
    if (!holds || holds === 'either' || hint?.discriminator || !hasRules(type)) {
      // The schema refers to these as the app has written it, and their own schemas still need the client's names.
      for (const inner of holds ? dtosAt(owner, field.property) : [])
        this.refTo({ type: inner, plans: this.ungrouped });
      return schema;
    }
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

/** A class that takes its tag as a number has said so. */
function tagSchema(value: string, { type, description }: Dictionary = {}): Dictionary {
  const isNumeric = (type === 'number' || type === 'integer') && String(Number(value)) === value;
  const schema = isNumeric ? { type, enum: [Number(value)] } : { type: 'string', enum: [value] };
  return description === undefined ? schema : { ...schema, description };
}

/** Swagger's CLI plugin lists the values of a rule, or of a literal type. A rule's own message may be there to hide them. */
export function hidesChoices(owner: Class, { rules, property }: Field): boolean {
  const hides = rules.some(({ name, ownMessage }) => ownMessage && ['equals', 'notEquals', 'isIn'].includes(name));
  return hides && hasPluginEnum(owner, property);
}

function withoutChoices({ enum: _choices, ...schema }: Dictionary): Dictionary {
  return isRecord(schema.items) ? { ...schema, items: withoutChoices(schema.items) } : schema;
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
