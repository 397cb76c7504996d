import { ApplicationConfig } from '@nestjs/core';
import { relyOnMembers } from './footing.js';
import { checkDeclarations } from './rehearsal.js';
import { checkRouteReaders } from './route-metadata.js';
import { checkValidatingPipes } from './validating-pipes.js';

let isChecked = false;

/** Checks the shapes that the module reads without a hook. They are the same for every app of the process. */
export function checkNest(): void {
  if (isChecked) return;
  relyOnMembers('ApplicationConfig', ApplicationConfig.prototype, [
    ...['addGlobalPipe', 'getGlobalPipes', 'getGlobalRequestPipes'],
    ...['addGlobalFilter', 'getGlobalFilters', 'getGlobalRequestFilters'],
    ...['getGlobalPrefix', 'getVersioning', 'enableVersioning'],
  ]);
  checkRouteReaders();
  checkDeclarations();
  checkValidatingPipes();
  isChecked = true;
}
