import type { Check } from './option-checks.js';

/** The top-level options that one feature declares. `ways/settings.ts` lists the groups. */
export interface OptionGroup<Options, Settings> {
  checks: Record<keyof Options, Check>;
  /** Fills in the defaults and reads the files, once every option has passed its check. */
  toSettings(options: Options): Settings;
}
