import { ApplicationError } from '../errors/application.error.js';
import { failureFor } from '../errors/failure.js';
import { isNotModified } from '../errors/not-modified.js';
import { isError, isThenable } from '../support/objects.js';
import { callHandler, findRescuer } from './rescuers.js';

type Method = (this: object, ...args: unknown[]) => unknown;

/** Sends a method's errors to the `@Rescue` handlers of its class, and returns their result. Others are rethrown. */
export function Rescuable(): MethodDecorator {
  return (_target, _name, descriptor: PropertyDescriptor) => {
    const method = descriptor.value as Method;
    const rescuable: Method = function (...args) {
      try {
        const result = method.apply(this, args);
        return isThenable(result) ? result.then(undefined, (error) => recover(this, error)) : result;
      } catch (error) {
        return recover(this, error);
      }
    };
    // Decorators below this one, such as @Cron(), have put their metadata on the original.
    for (const key of Reflect.getMetadataKeys(method))
      Reflect.defineMetadata(key, Reflect.getMetadata(key, method), rescuable);
    descriptor.value = Object.defineProperties(rescuable, {
      name: { value: method.name },
      length: { value: method.length },
    });
  };
}

function recover(instance: object, thrown: unknown): unknown {
  const match = isNotModified(thrown) ? undefined : findRescuer(instance?.constructor, thrown);
  if (!match) throw thrown;
  const { rescuer, error } = match;
  if (rescuer.response) {
    const { status, entries, headers } = failureFor(error, rescuer.response);
    const [main, ...errors] = entries;
    throw new ApplicationError({ status, headers, errors, cause: thrown }, main);
  }
  const result = callHandler(rescuer, instance, error);
  return isThenable(result) ? result.then(unlessError) : unlessError(result);
}

function unlessError(result: unknown): unknown {
  if (isError(result)) throw result;
  return result;
}
