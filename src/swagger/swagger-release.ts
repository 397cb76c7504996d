import { SwaggerModule } from '@nestjs/swagger';

/** Told by a method that release 7.0 added, because a bundle has no package.json to read. */
export function refuseOldSwagger(): void {
  if ('loadPluginMetadata' in SwaggerModule) return;
  throw new Error(
    'nestjs-rescue/swagger needs @nestjs/swagger 7 or later, and the installed one is too old. ' +
      'Install @nestjs/swagger 7 or 8 for Nest 10, 11 for Nest 11, or 12 for Nest 12.',
  );
}
