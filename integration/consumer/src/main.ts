import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';
import { ask } from './ask.js';

void NestFactory.create(AppModule, { logger: ['error', 'warn'] })
  .then(ask)
  .then(console.log);
