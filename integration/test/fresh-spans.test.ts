import * as executionContext from '@nestjs/core/router/router-execution-context.js';
import { SpanStatusCode } from '@opentelemetry/api';
import { NestInstrumentation } from '@opentelemetry/instrumentation-nestjs-core';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { test } from 'node:test';
import { describeApp, expect } from './support/kit.js';
import { askFreshly, TracedSongs } from './support/traced-songs.js';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

// Its loader hook ends at Nest 11, so the patch that it would apply is applied here.
const [{ files }] = new NestInstrumentation({ enabled: false }).getModuleDefinitions();
files.find(({ name }) => name.includes('router-execution-context')).patch(executionContext);

describeApp("under OpenTelemetry's instrumentation of Nest", { controllers: [TracedSongs] }, (app) => {
  test('a fresh request fails no span', async () => {
    exporter.reset();
    expect(await askFreshly(app)).toEqual([304, 304, 500]);
    const spans = exporter.getFinishedSpans();
    expect(
      spans.map(({ name, status, events }) => [name, status.code === SpanStatusCode.ERROR, events.length]),
    ).toEqual([
      ['plain', false, 0],
      ['TracedSongs.plain', false, 0],
      ['wrapped', false, 0],
      ['TracedSongs.wrapped', false, 0],
      ['broken', true, 1],
      ['TracedSongs.broken', true, 1],
    ]);
  });
});
