import type { ClassTransformOptions } from 'class-transformer';

/** How a DTO's decorators are read: by the module's options, or by those of a pipe whose place it takes. Plain JSON. */
export interface PlanOptions {
  groups?: readonly string[];
  always?: boolean;
  strictGroups?: boolean;
  skipsUndefined?: boolean;
  skipsNull?: boolean;
  /** An object without any rule is refused. */
  forbidsUnknown?: boolean;
  /** A value gets one entry, and its later rules are not asked. */
  stopsEarly?: boolean;
  transform?: ClassTransformOptions;
  /**
   * What becomes of undeclared keys. By default they are left out.
   * - `whitelist`: left out, and so are defaults without a rule, as class-validator's option has it.
   * - `defer`: shown to the rules, as they were by a pipe without `whitelist`, and removed afterwards.
   * - `keep`: handed to the handler.
   */
  strays?: 'whitelist' | 'defer' | 'keep';
  /** A field with a rule stays on the instance while it is `undefined`, as the app's own pipe left it. */
  keepsUnset?: boolean;
  /** The option `validation.strict`. */
  strict?: boolean;
  /** The values are text in its usual spelling, to be converted by declared type. */
  text?: boolean;
}
