import * as constants from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import { readMetadata } from '../support/classes.js';
import { exported } from './footing.js';

const KEYS = [exported(constants, 'GUARDS_METADATA'), exported(constants, 'INTERCEPTORS_METADATA')];

/** The app's global guards and interceptors, as classes or instances. */
export function globalEnhancers(config: ApplicationConfig): object[] {
  const scoped = [...config.getGlobalRequestGuards(), ...config.getGlobalRequestInterceptors()];
  return [
    ...config.getGlobalGuards(),
    ...config.getGlobalInterceptors(),
    ...scoped.flatMap(({ metatype }) => metatype ?? []),
  ];
}

/** Those that are written on a controller or a handler. */
export function enhancersOf(target: object): object[] {
  return KEYS.flatMap((key) => readMetadata<object[]>(key, target) ?? []);
}
