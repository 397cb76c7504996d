import { isNil, isObject, orUndefined, type Dictionary } from '../../support/objects.js';
import { isData } from '../values/containers.js';
import { dateFromJson, isInvalidDate } from '../values/dates.js';
import { WRONG_TYPE } from '../values/problems.js';
import { hasType, isNumeric, isPlainlyUsual, parseText, usualText } from '../values/scalars.js';
import { asList } from './brackets.js';
import { membersOf, type Member, type Members } from './members.js';
import { Reader } from './reader.js';

/** What sets a form apart from a query or a path. */
export interface TextSource {
  /** It is read as JSON would have it, with numbers and booleans. Any other text gets its usual spelling. */
  isForm: boolean;
  /** An empty text counts as absent, as from a form's empty input. Elsewhere it is blank. */
  dropsEmpty: boolean;
  /** No code of the app's will see the reading, so a form's usual text can be left for the engine to convert. */
  isUnseen?: boolean;
}

/** Gives the values of a query, a path or a form their usual spelling. What cannot be read stays for the engine to refuse. */
export class ValueReader extends Reader {
  /** Within the JSON that one field has held. */
  private isJson = false;

  constructor(
    private readonly source: TextSource,
    maxDepth: number,
  ) {
    super(maxDepth);
  }

  readObject(object: Dictionary, members: Members): Dictionary {
    let copy: Dictionary | undefined;
    for (const key in object) {
      const member = members.get(key);
      if (!member || this.needsNoReading(object[key], member) || !Object.hasOwn(object, key)) continue;
      this.path.push(key);
      const value = this.read(object[key], member, object);
      this.path.pop();
      if (value === object[key]) continue;
      copy ??= { ...object };
      if (value === undefined) Reflect.deleteProperty(copy, key);
      else copy[key] = value;
    }
    return copy ?? object;
  }

  read(value: unknown, member: Member, owner: Dictionary): unknown {
    const isText = typeof value === 'string' && !this.isJson;
    if (isNil(value) || (isText && member.keepsText)) return value;
    if (member.isTransformed) return member.text.isList ? value : this.withKeys(value);
    if (isText && value === '' && member.takesNoEmptyText) return this.source.dropsEmpty ? undefined : value;
    if (member.holds) return this.readNested(value, member, owner);
    if (member.isKeyed) return this.asEntries(value);
    if (member.text.isList) return this.readList(value, member, owner);
    if (typeof value !== 'object') return this.readScalar(value, member);
    // A form sends a checkbox after a hidden field of the same name, and the last one counts.
    const isCheckbox = this.source.isForm && !this.isJson && member.text.type === 'boolean' && isListOfStates(value);
    return isCheckbox ? this.readScalar(value.at(-1), member) : this.readDtos(this.withKeys(value), member, owner);
  }

  private needsNoReading(value: unknown, { text: { type, isList }, holds }: Member): boolean {
    if (typeof value !== 'string' || value === '' || isList || holds || this.isJson) return false;
    return type === 'string' || ((!this.source.isForm || !!this.source.isUnseen) && isPlainlyUsual(value, type));
  }

  /** A nested DTO comes in brackets, or as JSON in one field. A list of them may also repeat that field. */
  private readNested(value: unknown, member: Member, owner: Dictionary): unknown {
    const { isList } = member.text;
    const parts = this.isJson ? [] : (isList && Array.isArray(value) ? value : [value]).map(jsonIn);
    if (parts.length === 0 || !parts.every(Boolean)) {
      const type = member.classOf?.({}, owner);
      const hasKeys = member.isKeyed || !this.isCounted(value) || (type && membersOf(type, member.plans).has('0'));
      return this.readDtos(isList ? asList(value) : hasKeys ? this.asEntries(value) : value, member, owner);
    }
    const json = isList && (Array.isArray(value) || !Array.isArray(parts[0])) ? parts : parts[0];
    this.isJson = true;
    const read = this.readDtos(json, member, owner) as object;
    this.isJson = false;
    // An interceptor that used to parse the field itself still can.
    return Object.defineProperty(read, Symbol.toPrimitive, { value: () => JSON.stringify(read) });
  }

  private readDtos(value: unknown, member: Member, owner: Dictionary): unknown {
    return this.mapDtos(value, member, owner, (type, item) => this.readObject(item, membersOf(type, member.plans)));
  }

  private readList(value: unknown, member: Member, owner: Dictionary): unknown {
    const sent = typeof value === 'string' && !this.isJson ? [value] : asList(value);
    if (!Array.isArray(sent)) return this.isJson ? (this.refuse(WRONG_TYPE.array) ?? value) : value;
    const splits = member.text.splits && !this.isJson && sent.some(hasComma);
    const items = splits ? sent.flatMap((item: unknown) => (hasComma(item) ? item.split(',') : [item])) : sent;
    const read = this.mapItems(items, (item) =>
      isObject(item) ? this.readDtos(item, member, owner) : this.readScalar(item, member),
    );
    // In a query, the usual spelling of one item is that item. A list that the app's own parser has made stays a list.
    const isOneItem = read.length === 1 && typeof read[0] === 'string' && read[0] !== '';
    const mayCollapse = !this.source.isForm && (this.isJson || typeof value === 'string' || this.isSpelledList(value));
    return isOneItem && mayCollapse ? read[0] : read;
  }

  private readScalar(value: unknown, { text: { type }, hasScalarType }: Member): unknown {
    if (!type || type === 'string' || isNil(value)) return value;
    const isInJson = isNumeric(type) || type === 'boolean';
    if (typeof value !== 'string') {
      const text = (value as number).toString();
      const isSpelt = this.isJson && !this.source.isForm && hasType(value, type) && parseText(text, type) === value;
      return isSpelt ? usualText(text, type) : value;
    }
    if (hasScalarType) {
      const date = this.isJson && type === 'date' && dateFromJson(value);
      return date && !isInvalidDate(date) ? date.toISOString() : value;
    }
    // The values of JSON are not converted, and once this is text again the engine could not tell.
    if (this.isJson && isInJson) return this.refuse(WRONG_TYPE[type]) ?? value;
    return this.source.isForm && isInJson ? (parseText(value, type) ?? value) : usualText(value, type);
  }

  /** Where no list is expected, the numbers in `scores[2024]=5` are keys, unless they only count from 0. */
  private withKeys(value: unknown): unknown {
    if (this.path.length > this.maxDepth) return value;
    const keyed = this.isCounted(value) ? value : this.asEntries(value);
    if (Array.isArray(keyed)) return this.mapItems(keyed, (item) => this.withKeys(item));
    return isData(keyed) ? this.mapMembers(keyed, (member) => this.withKeys(member)) : keyed;
  }

  private isCounted(value: unknown): boolean {
    return (this.indexesOf(value) ?? []).every((index, position) => index === String(position));
  }

  private asEntries(value: unknown): unknown {
    const indexes = this.indexesOf(value);
    return indexes ? Object.fromEntries(indexes.map((key, position) => [key, (value as unknown[])[position]])) : value;
  }
}

function hasComma(item: unknown): item is string {
  return typeof item === 'string' && item.includes(',');
}

function isListOfStates(value: unknown): value is string[] {
  const isState = (item: unknown) => typeof item === 'string' && parseText(item, 'boolean') !== undefined;
  return Array.isArray(value) && value.length > 0 && value.every(isState);
}

/** The object or list that a field's text holds as JSON, or else `undefined`. */
function jsonIn(value: unknown): object | undefined {
  const isJson = typeof value === 'string' && /^\s*[[{]/.test(value);
  return isJson ? orUndefined(() => JSON.parse(value) as object) : undefined;
}
