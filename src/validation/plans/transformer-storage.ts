import { Type } from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';

export const storage = defaultMetadataStorage;

/** A bundler can give this file another copy of class-transformer than the DTOs have, and nested rules would be skipped. */
export function checkSharedStorage(): void {
  class Probe {}
  Type(() => Probe)(Probe.prototype, 'probe');
  if (!storage.findTypeMetadata(Probe, 'probe')) {
    throw new Error(
      'nestjs-rescue cannot see the metadata of class-transformer. Keep class-transformer out of the bundle.',
    );
  }
}
