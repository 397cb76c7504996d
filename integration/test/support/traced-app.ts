// OpenTelemetry patches node:http for the whole process, so this app has one of its own.
import { trace } from '@opentelemetry/api';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { createRequire } from 'node:module';

const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();
registerInstrumentations({
  instrumentations: [new HttpInstrumentation({ disableOutgoingRequestInstrumentation: true })],
});
// The patch is made when the module is required.
createRequire(import.meta.url)('node:http');

const { PLATFORMS, withApp } = await import('../../../test/support/test-app.js');
const { throwing } = await import('../../../test/support/throwing.js');

const options = { requestId: { generate: () => trace.getActiveSpan()?.spanContext().traceId } };
const traceparent = `00-${'ab'.repeat(16)}-${'cd'.repeat(8)}-01`;

for (const platform of PLATFORMS) {
  exporter.reset();
  const ids = await withApp(platform, { controllers: [throwing({ bug: () => new Error() })], options }, async (app) => [
    (await app.get('/throw/bug')).json.meta.requestId,
    (await app.get('/nope', { traceparent })).headers['x-request-id'],
  ]);
  await provider.forceFlush();
  const traces = exporter.getFinishedSpans().map((span) => span.spanContext().traceId);
  console.log(JSON.stringify({ platform, ids, traces }));
}
