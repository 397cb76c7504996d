import { applyDecorators, SetMetadata } from '@nestjs/common';
import { aPositiveInteger, shape } from '../support/option-checks.js';
import { exchangeParameter } from '../routing/exchange.decorator.js';
import { API_VERSION, LAST_VERSION, TAKES_VERSION } from './route-versions.js';
import { admittedVersion } from './version-header.js';

/** On a parameter: the requested version, as a number. */
export function ApiVersion(): ParameterDecorator;
/**
 * On a controller or route: serves this version and later ones, until a handler for the same path declares a higher one.
 * With `until`, that is the last version it serves.
 */
export function ApiVersion(since: number, options?: { until?: number }): ClassDecorator & MethodDecorator;
export function ApiVersion(
  since?: number,
  options: { until?: number } = {},
): ParameterDecorator | (ClassDecorator & MethodDecorator) {
  if (since === undefined) return requestedVersion;
  if (!Number.isSafeInteger(since) || since < 1)
    throw new TypeError(`@ApiVersion(${String(since)}): a version is a whole number from 1.`);
  shape({ until: aPositiveInteger })(options, '@ApiVersion');
  const { until = Infinity } = options;
  if (until < since) throw new TypeError(`@ApiVersion(${since}, { until: ${until} }) serves no version.`);
  // Both are always set, so that a method's decorator replaces the whole of its controller's.
  return applyDecorators(SetMetadata(API_VERSION, since), SetMetadata(LAST_VERSION, until));
}

const requestedVersion: ParameterDecorator = (target, method, index) => {
  if (typeof index !== 'number')
    throw new TypeError('@ApiVersion() needs a version on a controller or route: @ApiVersion(2).');
  exchangeParameter('@ApiVersion()', admittedVersion, TAKES_VERSION)(target, method, index);
};
