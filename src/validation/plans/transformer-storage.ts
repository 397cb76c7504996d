import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { receiversOf } from '../../support/receivers.js';

type Storage = typeof defaultMetadataStorage;

/** Each of a storage's maps, with a decorator that writes to it. */
const WRITERS: Record<string, () => PropertyDecorator> = {
  _typeMetadatas: () => Type(() => Object),
  _transformMetadatas: () => Transform(() => undefined),
  _exposeMetadatas: () => Expose(),
  _excludeMetadatas: () => Exclude(),
};

/**
 * class-transformer exports its metadata only from a file of each build. A bundler may give the decorators the `esm5`
 * build, whose files Node cannot import.
 */
export const storage = isWrittenTo(defaultMetadataStorage) ? defaultMetadataStorage : decoratorsStorage();

/** Without the metadata, nested rules would be skipped. */
export function checkSharedStorage(): void {
  if (!isWrittenTo(storage)) {
    throw new Error(
      "nestjs-rescue cannot see the metadata of class-transformer. Make the bundler resolve 'class-transformer' to 'class-transformer/cjs/index.js'.",
    );
  }
}

function isWrittenTo(candidate: Storage): boolean {
  class Probe {}
  Type(() => Probe)(Probe.prototype, 'probe');
  return !!candidate.findTypeMetadata(Probe, 'probe');
}

/** A second storage that reads the maps of the one behind the decorators. */
function decoratorsStorage(): Storage {
  const reader = new (defaultMetadataStorage.constructor as new () => Storage)();
  for (const [name, writer] of Object.entries(WRITERS)) {
    const map = mapWrittenBy(writer());
    if (!map) return defaultMetadataStorage;
    Reflect.set(reader, name, map);
  }
  return reader;
}

function mapWrittenBy(decorate: PropertyDecorator): Map<unknown, unknown> | undefined {
  class Probe {}
  const write = () => decorate(Probe.prototype, 'probe');
  return receiversOf(Map.prototype, 'set', write, (key) => key === Probe).at(0);
}
