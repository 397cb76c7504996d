import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { FILTER_CATCH_EXCEPTIONS } from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import { Exchange } from '../platform/exchange.js';
import { readMetadata, type Class } from '../support/classes.js';
import { logger } from '../support/logger.js';

/** The last-resort global filter. */
@Catch()
export class ErrorsFilter implements ExceptionFilter {
  constructor(private readonly fail: (error: unknown, exchange: Exchange) => void) {}

  /** Other transports take the result `undefined` for "not handled", and go on as they would without this filter. */
  catch(error: unknown, host: ArgumentsHost): void {
    const exchange = Exchange.ofHost(host);
    if (exchange) this.fail(error, exchange);
  }
}

export function warnOfCatchAllFilters(config: ApplicationConfig): void {
  const types = [
    ...config.getGlobalFilters().map((filter) => filter?.constructor),
    ...config.getGlobalRequestFilters().map((wrapper) => wrapper.metatype),
  ];
  for (const type of types) {
    if (!type || type === ErrorsFilter || readMetadata<Class[]>(FILTER_CATCH_EXCEPTIONS, type)?.length) continue;
    logger.warn(
      `The global catch-all filter ${type.name} hides ErrorsModule (nestjs-rescue): it gets every error first. Remove it, or narrow it with @Catch(Type).`,
    );
  }
}
