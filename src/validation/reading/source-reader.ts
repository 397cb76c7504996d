import { isDeepStrictEqual } from 'node:util';
import type { Path } from '../../errors/entry.js';
import { isObject, isPlainObject, type Dictionary } from '../../support/objects.js';
import { isDeeperThan } from '../values/containers.js';
import { WRONG_TYPE } from '../values/problems.js';
import { firstName, isIndex, readBrackets } from './brackets.js';
import { fromJsonApi, keepDocument } from './jsonapi.js';
import { keptMember, membersOf, mergeMembers, type Member, type Members } from './members.js';
import { fieldsOf } from './multipart.js';
import type { Unreadable } from './reader.js';
import { carryOver, editedKeys, forwardKeys, keepReadable } from './replaced-keys.js';
import { ValueReader, type TextSource } from './values.js';
import { isFlat, wrap, wrappedMembers } from './wrap-parameters.js';

/** What a handler's parameters take from one source: the body, the query or the path. */
export interface Declared {
  /** Those that take all of it. */
  whole: Member[];
  named: [name: string, member: Member][];
  /** The names of the parameters that the module does not validate. */
  otherNames?: string[];
  /** The route's `@WrapParameters`. */
  wrapper?: string;
}

/** The spelling of a whole source. One that is neither is plain JSON. */
export interface Spelling {
  text?: TextSource;
  isJsonApi?: boolean;
}

/** A source that was not in its usual spelling. */
export interface Reading {
  /** The usual spelling. Where some of it is unreadable, that part is missing. */
  value: unknown;
  unreadable?: Unreadable[];
  /** Maps the pointers of errors and hints back to what the client sent. */
  toSent?: (path: Path, isStray?: boolean) => Path;
  /** The request's present value, with what has been written to the keys that the reading has replaced. */
  withWrites?: (present: unknown) => unknown;
  /** A copy of the request's present value, with the text that was sent wherever nobody has changed its reading. */
  withSentText: (present: unknown) => unknown;
}

/** Reads one source of one route. Its keys come first (multipart, brackets, JSON:API, the wrapper), then its values. */
export class SourceReader {
  private readonly list?: Member;
  private fixedMembers?: Members;

  constructor(
    private readonly declared: Declared,
    private readonly maxDepth: number,
  ) {
    this.list = declared.whole.find(({ text, keys }) => text.isList && !keys);
  }

  /** `undefined` for what is in its usual spelling already. It never changes what was sent. */
  read(sent: unknown, spelling: Spelling): Reading | undefined {
    const { text } = spelling;
    const { wrapper } = this.declared;
    const reader = new ValueReader(text ?? { isForm: false, dropsEmpty: false }, this.maxDepth);
    if (text && this.list && Array.isArray(sent))
      return { value: reader.read(sent, this.list, {}), unreadable: reader.unreadable, withSentText: (all) => all };
    if (!isPlainObject(sent)) return undefined;

    const { keyed, bracketed, flatKeys, isDocument } = this.readKeys(sent, spelling, reader);
    let value = text ? this.readValues(keyed, reader) : keyed;
    if (value === sent && bracketed.length === 0) return undefined;
    if (isObject(value) && value !== sent) {
      // A copy, because `keyed` must stay as it is whatever a guard writes.
      const read = (value = Array.isArray(value) ? value : { ...value });
      keepReadable(read, sent, bracketed);
      forwardKeys(read, flatKeys ?? [], () => (read as Dictionary)[wrapper!]);
      if (isDocument) keepDocument(read, sent);
    }
    const reading: Reading = {
      value,
      unreadable: reader.unreadable,
      toSent: this.pointerMapper(flatKeys && wrapper, !!text),
      withWrites: (present) => {
        const edits = editedKeys(present, value, sent, flatKeys, isDocument);
        if (!edits) return present;
        const edited = this.readKeys({ ...sent, ...edits }, spelling, reader).keyed;
        reading.unreadable = reader.unreadable;
        return carryOver(present, value, keyed, edited);
      },
      withSentText: (present) => (text ? this.withSentText(present, keyed, this.reread(keyed, text)) : present),
    };
    return reading;
  }

  /** Reads the values again, after the app's pipes have had their text. */
  reread(value: unknown, text: TextSource, name?: string): unknown {
    const reader = new ValueReader(text, this.maxDepth);
    if (name === undefined) return this.readValues(value, reader);
    return reader.readObject({ [name]: value }, this.membersFor({}))[name];
  }

  declares(key: string, source: Dictionary): boolean {
    return this.membersFor(source).has(key);
  }

  private readKeys(sent: Dictionary, { text, isJsonApi }: Spelling, reader: ValueReader) {
    const { wrapper, whole } = this.declared;
    const innerOf = (source: Dictionary) => wrappedMembers(wrapper, this.membersFor(source), source);
    let inner = innerOf(sent);

    let keyed: unknown = text?.isForm ? fieldsOf(sent, reader) : sent;
    const bracketed = text ? Object.keys(sent).filter((key) => key.includes('[', 1)) : [];
    const replaced = new Set(bracketed.filter((key) => this.readsBrackets(key, sent, inner)));
    if (replaced.size > 0) keyed = readBrackets(keyed as Dictionary, replaced, reader);

    const readsDocument = isJsonApi && (!!inner || whole.some((member) => member.classOf));
    const withInner = (source: Dictionary) => new Map([...(innerOf(source) ?? []), ...this.membersFor(source)]);
    if (readsDocument) keyed = fromJsonApi(sent, inner ? withInner : this.membersFor, !!this.list);
    const isDocument = readsDocument && keyed !== sent;
    if (!isPlainObject(keyed)) {
      if (!this.list) reader.refuse(WRONG_TYPE.object);
      return { keyed, bracketed, isDocument };
    }

    const flat = keyed;
    if (isDocument) inner = innerOf(flat);
    if (!inner || !isFlat(flat, wrapper!, inner)) return { keyed, bracketed, isDocument };
    const isOuter = (key: string) => this.isDeclared(key, flat);
    const flatKeys = [...inner.keys(), ...Object.keys(flat)].filter((key) => !isOuter(key));
    return { keyed: wrap(flat, wrapper!, inner, isOuter), bracketed, isDocument, flatKeys };
  }

  private readValues(value: unknown, reader: ValueReader): unknown {
    if (!isPlainObject(value)) return value;
    return this.list ? reader.read(value, this.list, {}) : reader.readObject(value, this.membersFor(value));
  }

  /** Only a union's keys depend on the input. */
  private readonly membersFor = (source: Dictionary): Members => {
    if (this.fixedMembers) return this.fixedMembers;
    const { whole, named } = this.declared;
    const members = mergeMembers([
      ...whole.map(({ keys = [], classOf, plans }) => {
        const type = classOf?.(source);
        const ofClass = type ? membersOf(type, plans) : new Map<string, Member>();
        if (keys.length === 0) return ofClass;
        return new Map([...keys, ...ofClass.keys()].map((key) => [key, keptMember(plans)]));
      }),
      ...named.map((pair) => new Map([pair])),
    ]);
    if (whole.every(({ classOf }) => !classOf || classOf({}))) this.fixedMembers = members;
    return members;
  };

  private isDeclared(key: string, source: Dictionary): boolean {
    return this.declares(key, source) || !!this.declared.otherNames?.includes(key);
  }

  /** A key that is declared with its brackets stays as it is, and so does an undeclared one. */
  private readsBrackets(key: string, source: Dictionary, inner?: Members): boolean {
    const name = firstName(key);
    if (this.isDeclared(key, source) || inner?.has(key)) return false;
    return this.list ? isIndex(name) : this.declares(name, source) || !!inner?.has(name);
  }

  private pointerMapper(wrapper: string | undefined, isText: boolean): Reading['toSent'] {
    // `colour[a]` and `colour[b]` are one mistake, unless the handler or a schema gets each as a key of its own.
    const groups = isText && this.declared.whole.every(({ keys, plans }) => !keys && plans.options.strays !== 'keep');
    return (path, isStray) => {
      const sent = wrapper !== undefined && path[0] === wrapper ? path.slice(1) : path;
      return isStray && groups && sent.length === 1 ? [firstName(String(sent[0]))] : sent;
    };
  }

  private withSentText(present: unknown, sent: unknown, read: unknown): unknown {
    if (!isPlainObject(present) || !isPlainObject(sent) || !isPlainObject(read)) return present;
    const copy = { ...present };
    for (const key of Object.keys(sent)) {
      // JSON in one field may be too deep to compare, and is then refused.
      if (sent[key] === read[key] || isDeeperThan(read[key], this.maxDepth)) continue;
      if (isDeepStrictEqual(present[key], read[key])) copy[key] = sent[key];
    }
    keepReadable(copy, present, Object.getOwnPropertyNames(present));
    return copy;
  }
}
