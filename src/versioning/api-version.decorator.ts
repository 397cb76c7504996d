import { SetMetadata } from '@nestjs/common';
import { exchangeParameter } from '../routing/exchange.decorator.js';
import { API_VERSION, TAKES_VERSION } from './route-versions.js';
import { admittedVersion } from './version-header.js';

/** On a parameter: the requested version, as a number. */
export function ApiVersion(): ParameterDecorator;
/** On a controller or route: serves this version and later ones, until a handler for the same path declares a higher one. */
export function ApiVersion(since: number): ClassDecorator & MethodDecorator;
export function ApiVersion(since?: number): ParameterDecorator | (ClassDecorator & MethodDecorator) {
  if (since === undefined) return requestedVersion;
  if (!Number.isSafeInteger(since) || since < 1)
    throw new TypeError(`@ApiVersion(${String(since)}): a version is a whole number from 1.`);
  return SetMetadata(API_VERSION, since);
}

const requestedVersion: ParameterDecorator = (target, method, index) => {
  if (typeof index !== 'number')
    throw new TypeError('@ApiVersion() needs a version on a controller or route: @ApiVersion(2).');
  exchangeParameter('@ApiVersion()', admittedVersion, TAKES_VERSION)(target, method, index);
};
