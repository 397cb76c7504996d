import { HttpException } from '@nestjs/common';
import type { GlobalFilter } from '../platform/nest-filters.js';
import { lineage } from '../support/classes.js';
import { logger } from '../support/logger.js';
import { ErrorsFilter } from './errors.filter.js';

const CURE = 'or inject ErrorsFilter and end with this.errors.catch(error, host).';

/** Warns of each global filter that takes the module's errors and has no means to hand them on. */
export function warnOfHidingFilters(filters: GlobalFilter[]): void {
  for (const { type, catches, dependencies } of filters) {
    if ([type, ...dependencies].some((used) => lineage(used).includes(ErrorsFilter))) continue;
    const wide = catches.find((caught) => caught === HttpException || caught === Error || caught === Object);
    if (catches.length === 0) {
      logger.warn(
        `The global catch-all filter ${type.name} hides ErrorsModule (nestjs-rescue): it gets every error first. Remove it, narrow it with @Catch(Type), ${CURE}`,
      );
    } else if (wide) {
      logger.warn(
        `The global filter ${type.name} hides ErrorsModule (nestjs-rescue): with @Catch(${wide.name}) it gets validation errors, unknown routes and every other HttpException first. Remove it, narrow it, ${CURE}`,
      );
    }
  }
}
