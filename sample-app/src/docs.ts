import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { createVersionedDocuments } from 'nestjs-rescue/swagger';

/** Swagger UI at /docs, with one document for each API version to switch between. */
export function serveDocs(app: INestApplication): void {
  const config = new DocumentBuilder()
    .setTitle('Songs API')
    .addApiKey({ type: 'apiKey', name: 'X-Api-Key', in: 'header' }, 'key')
    .build();
  const documents = Object.entries(createVersionedDocuments(app, config, { errorFormats: ['json'] })).reverse();

  for (const [version, document] of documents) {
    SwaggerModule.setup(`docs/v${version}`, app, document, { ui: false, raw: ['json'] });
  }
  const urls = documents.map(([version]) => ({ name: `Version ${version}`, url: `/docs/v${version}-json` }));
  SwaggerModule.setup('docs', app, documents[0][1], {
    explorer: true,
    raw: false,
    swaggerOptions: { urls, validatorUrl: null },
  });
}
