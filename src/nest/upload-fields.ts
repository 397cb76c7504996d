import * as constants from '@nestjs/common/constants.js';
import { lineage, readMetadata, type Class } from '../support/classes.js';
import { isObject, orUndefined } from '../support/objects.js';
import { receiversOf } from '../support/receivers.js';

// Nest's upload interceptors keep their field names in a closure. One that is called with stand-ins tells them before it
// reads any request. Where that fails, the names stay unknown.

type Intercept = (this: object, context: object) => Promise<unknown>;

/** What `mixin()` calls a class. */
const MIXIN_NAME = /^[\da-f]{21}$/;

/** The file fields that the upload interceptors of a controller or a method accept. */
export function uploadFieldsOf(target: object): string[] {
  const interceptors = orUndefined(() => readMetadata<unknown[]>(constants.INTERCEPTORS_METADATA, target)) ?? [];
  return interceptors.flatMap((interceptor) => {
    const owner = lineage(isObject(interceptor) ? interceptor.constructor : interceptor).find(({ prototype }: Class) =>
      Object.hasOwn(prototype as object, 'intercept'),
    );
    if (!owner || !MIXIN_NAME.test(owner.name)) return [];
    const { intercept } = owner.prototype as { intercept: Intercept };
    const source = String(intercept);
    if (/this\.multer\.(?:single|array|fields)\(/.test(source)) return multerFields(intercept);
    return /this\.options,\s*this\.storage\)/.test(source) ? fastifyFields(intercept) : [];
  });
}

function multerFields(intercept: Intercept): string[] {
  let names: string[] = [];
  const note = (fields: string | { name: string }[]) => {
    names = typeof fields === 'string' ? [fields] : fields.map(({ name }) => name);
    throw new Error('The fields are known.');
  };
  start(intercept, { multer: { single: note, array: note, fields: note } }, {});
  return names;
}

/** The parser puts the fields into a Map as soon as it knows that the request is multipart. */
function fastifyFields(intercept: Intercept): string[] {
  const { proxy: request, revoke } = Proxy.revocable({ isMultipart: (): boolean => (revoke(), true) }, {});
  const [fields] = receiversOf(Map.prototype, 'set', () => start(intercept, {}, request));
  return [...(fields?.keys() ?? [])].filter((name) => typeof name === 'string');
}

function start(intercept: Intercept, interceptor: object, request: object): void {
  const context = { switchToHttp: () => ({ getRequest: () => request, getResponse: () => ({}) }) };
  void orUndefined(() => intercept.call(interceptor, context).catch(() => undefined));
}
