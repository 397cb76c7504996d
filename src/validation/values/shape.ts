import type { Class } from '../../support/classes.js';
import { itemsOf, type Dictionary } from '../../support/objects.js';
import { isData } from './containers.js';
import type { TextType } from './scalars.js';

/** What a property or a parameter is declared to hold. */
export interface Shape {
  text: TextType;
  /** Only for a nested DTO. A `grid` is an array of arrays. It is `either` where nothing tells. */
  holds?: 'object' | 'map' | 'record' | 'list' | 'grid' | 'either';
  /** It is a Map or a record, whose keys are the client's. */
  isKeyed?: boolean;
  /** Code of the app's makes its value, such as a `@Transform`. */
  isTransformed?: boolean;
  /** Its `@Type`, or implicit conversion, asks for a string, a number, a boolean or a date. */
  hasScalarType?: boolean;
  /** An empty text cannot be its value, and no `@Transform` is there to make one of it. */
  takesNoEmptyText?: boolean;
  /** The DTO class of one object in its value. */
  classOf?: (item: Dictionary, owner?: Dictionary) => Class | undefined;
}

/** Walks a value and knows where it is. It moves its path in place, so what is kept of it must be a copy. */
export class Walker {
  constructor(
    readonly path: (string | number)[],
    readonly maxDepth: number,
  ) {}

  at<T>(key: string | number, step: (value: unknown) => T, value?: unknown): T {
    this.path.push(key);
    const result = step(value);
    this.path.pop();
    return result;
  }

  /** Holes are closed, as class-transformer closes them. */
  mapItems(items: readonly unknown[], map: (item: unknown) => unknown): unknown[] {
    const { path } = this;
    const place = path.push(0) - 1;
    const mapped = itemsOf(items).map((item, index) => {
      path[place] = index;
      return map(item);
    });
    path.pop();
    return mapped;
  }

  mapMembers(source: Dictionary, map: (member: unknown) => unknown): Dictionary {
    return Object.fromEntries(Object.keys(source).map((key) => [key, this.at(key, map, source[key])]));
  }

  /** Maps each plain object that stands for a DTO in a property's value, through its lists and keys. */
  mapDtos(value: unknown, shape: Shape, owner: Dictionary, map: (type: Class, item: Dictionary) => unknown): unknown {
    const descend = (item: unknown, isKeyed?: boolean): unknown => {
      if (this.path.length > this.maxDepth) return item;
      if (Array.isArray(item)) return this.mapItems(item, descend);
      if (!isData(item)) return item;
      if (isKeyed) return this.mapMembers(item, descend);
      const type = shape.classOf?.(item, owner);
      return type ? map(type, item) : item;
    };
    return descend(value, shape.isKeyed);
  }
}
