import 'reflect-metadata';
import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';

/** Boots and closes an app of another transport. Without `load` it has no `ErrorsModule`. */
export async function boot(adapter, metadata: ModuleMetadata, load?: () => Promise<unknown>, start?) {
  const transport = await load?.();
  const own = load
    ? [
        (await import('nestjs-rescue')).ErrorsModule.forRoot({
          transports: [transport],
          i18n: { locales: ['en', 'de'] },
        }),
      ]
    : [];

  @Module({ ...metadata, imports: [...own, ...(metadata.imports ?? [])] })
  class AppModule {}

  const app = await NestFactory.create(AppModule, adapter, { logger: false, abortOnError: false });
  try {
    await app.init();
    await start?.(app);
    return 'booted';
  } finally {
    await app.close();
  }
}
