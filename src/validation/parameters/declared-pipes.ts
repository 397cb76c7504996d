import type { PipeTransform } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { RoutePipe } from '../../nest/parameters.js';
import type { Declaration } from '../../nest/route-metadata.js';
import { stockInstanceOf } from '../../nest/validating-pipes.js';
import type { Route } from '../../routing/route.js';
import { orUndefined } from '../../support/objects.js';
import { appPipe, type AppPipe } from '../pipes/app-pipes.js';

/** A parameter with all the pipes that the boot can see for it. */
export interface DeclaredParameter {
  route: Route;
  parameter: Declaration;
  pipes: AppPipe[];
}

// Stands for a pipe that exists only within a request.
const UNKNOWN: PipeTransform = { transform: (value: unknown) => value };

export function globalPipesOf(config: ApplicationConfig): AppPipe[] {
  const scoped = config.getGlobalRequestPipes().map(({ metatype, inject }) => {
    const isFactory = !!inject;
    // A factory that injects nothing cannot need the request.
    const made = inject?.length === 0 ? orUndefined(metatype as () => Partial<PipeTransform>) : undefined;
    return (isFactory ? made?.transform && (made as PipeTransform) : stockInstanceOf(metatype)) ?? UNKNOWN;
  });
  return [...config.getGlobalPipes(), ...scoped]
    .filter((pipe) => pipe && !(pipe instanceof RoutePipe))
    .map((pipe) => appPipe(instanceOf(pipe), 'global'));
}

export function declaredParameters(routes: readonly Route[], globalPipes: AppPipe[]): DeclaredParameter[] {
  return routes.flatMap((route) => {
    const { controller } = route;
    const read = (pipes: readonly unknown[], scope: AppPipe['scope']) =>
      pipes.filter(Boolean).map((pipe) => appPipe(instanceOf(controller.injectable(pipe) ?? pipe), scope));
    const { ofController, ofRoute } = route.pipes;
    const shared = [...globalPipes, ...read(ofController, 'controller'), ...read(ofRoute, 'route')];
    return route.parameters
      .toSorted((a, b) => a.index - b.index)
      .map((parameter) => ({ route, parameter, pipes: [...shared, ...read(parameter.pipes, 'parameter')] }));
  });
}

/** `SongsController.create, parameter 1` */
export function placeOf({ route, parameter }: DeclaredParameter): string {
  return `${route.name}, parameter ${parameter.index + 1}`;
}

function instanceOf(pipe: unknown): PipeTransform {
  return typeof pipe === 'function' ? (stockInstanceOf(pipe) ?? UNKNOWN) : (pipe as PipeTransform);
}
