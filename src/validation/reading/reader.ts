import type { Path } from '../../errors/entry.js';
import type { Dictionary } from '../../support/objects.js';
import type { Problem } from '../values/problems.js';
import { Walker } from '../values/shape.js';

/** A place where the input has two readings, or none. */
export interface Unreadable {
  path: Path;
  problem: Problem;
}

/** The lists that were sent in another spelling than a repeated key, each with its indexes where it had any. */
const spelledLists = new WeakMap<object, string[] | undefined>();

/** A position in what a client has sent. A list or an object in which nothing changes stays itself. */
export class Reader extends Walker {
  unreadable?: Unreadable[];

  constructor(maxDepth: number) {
    super([], maxDepth);
  }

  refuse(problem: Problem): undefined {
    (this.unreadable ??= []).push({ path: [...this.path], problem });
  }

  noteList(list: unknown[], indexes?: string[]): unknown[] {
    spelledLists.set(list, indexes);
    return list;
  }

  isSpelledList(value: unknown): boolean {
    return Array.isArray(value) && spelledLists.has(value);
  }

  /** The `3` of `seats[3]=…`, which is a key where the DTO expects no list. */
  indexesOf(value: unknown): string[] | undefined {
    return Array.isArray(value) ? spelledLists.get(value) : undefined;
  }

  override mapItems(items: readonly unknown[], map: (item: unknown) => unknown): unknown[] {
    const mapped = super.mapItems(items, map);
    const isSame = mapped.length === items.length && mapped.every((item, index) => item === items[index]);
    return isSame ? (items as unknown[]) : mapped;
  }

  override mapMembers(source: Dictionary, map: (member: unknown) => unknown): Dictionary {
    let copy: Dictionary | undefined;
    for (const key of Object.keys(source)) {
      const mapped = this.at(key, map, source[key]);
      if (mapped !== source[key]) (copy ??= { ...source })[key] = mapped;
    }
    return copy ?? source;
  }
}
