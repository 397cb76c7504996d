import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';
import { serveDocs } from './docs.js';

const app = await NestFactory.create(AppModule);
serveDocs(app);
// On loopback, because the debug page shows source code.
await app.listen(process.env.PORT ?? 3000, '127.0.0.1');
console.log(`Listening on ${await app.getUrl()}, with Swagger UI at /docs`);
