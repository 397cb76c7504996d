import type { Path } from '../../errors/entry.js';
import { percentEncode } from '../../support/text.js';

/** RFC 6901 */
export function jsonPointer(path: Path): string {
  return path.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** RFC 6901, section 6 */
export function pointerFragment(path: Path): string {
  return `#${jsonPointer(path).replace(/[^\w\-.~!$&'()*+,;=:@/?]+/g, percentEncode)}`;
}
