/**
 * The objects on which a built-in method is called during one synchronous call. It finds a list or a map that a
 * library keeps to itself.
 * @param wanted Picks among the calls by their first argument.
 */
export function receiversOf<T extends object>(
  prototype: T,
  name: keyof T,
  run: () => unknown,
  wanted = (_argument: unknown) => true,
): T[] {
  const receivers: T[] = [];
  const method = prototype[name] as (...args: unknown[]) => unknown;
  Reflect.set(prototype, name, function (this: T, ...args: unknown[]) {
    if (wanted(args[0])) receivers.push(this);
    return method.apply(this, args);
  });
  try {
    run();
  } finally {
    Reflect.set(prototype, name, method);
  }
  return receivers;
}
