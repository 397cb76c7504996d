import { presence } from '../support/objects.js';
import type { Answer } from '../ways/error-way.js';

/** Nest's own `status` and `message`, which its clients know, with the entries beside them. */
export function errorReply({ status, errors, meta }: Answer) {
  return { status: 'error', message: errors[0].detail, statusCode: status, errors, ...(presence(meta) && { meta }) };
}
