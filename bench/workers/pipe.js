import { IncomingMessage, ServerResponse } from 'node:http';
import { toSettings } from '../../dist/esm/options/settings.js';
import { Exchange } from '../../dist/esm/platform/exchange.js';
import { RequestValidator } from '../../dist/esm/validation/request-validator.js';
import { stockPipe } from '../support/app.js';
import { Order, orderJson, otherDtos } from '../support/orders.js';
import { serve, workerConfig } from '../support/workers.js';

const { variant, otherClasses, usedClasses = 20, options } = workerConfig();
const settings = toSettings(options);

/** For each variant: from a class to a function that gives the instance, or throws what the client is told. */
const PIPES = {
  stock(metatype) {
    const pipe = stockPipe();
    return (body) => pipe.transform(body, { type: 'body', metatype });
  },
  rescue(type) {
    const parameter = { index: 0, extractValue: (request) => request.body };
    const target = { source: 'body', kind: 'dto', type };
    const validator = new RequestValidator([{ parameter, target, siblingKeys: [] }], settings);
    const request = Object.assign(new IncomingMessage(), { headers: { 'content-type': 'application/json' } });
    const exchange = Exchange.of(request, new ServerResponse(request));
    return async (body) => {
      request.body = body;
      await validator.validate(exchange);
      return exchange.arguments[0];
    };
  },
};

// An app validates many classes, which costs the engine its shortcuts for code that sees only one.
const others = otherDtos(otherClasses);
for (const { type, body } of others.slice(0, usedClasses)) {
  const pipe = PIPES[variant](type);
  for (let i = 0; i < 200; i++) await pipe(body);
}

const pipe = PIPES[variant](Order);

async function outcome(body) {
  try {
    return await pipe(body);
  } catch (error) {
    return error;
  }
}

function check(result, size, isValid) {
  const count = isValid ? result.items.length : (result.errors ?? result.getResponse().message).length;
  if (count !== size) throw new Error(`Expected ${size} items or errors, and got ${count}.`);
}

/** Microseconds for each call. */
async function time({ size, isValid, milliseconds }) {
  const body = JSON.parse(orderJson(size, isValid));
  check(await outcome(body), size, isValid);
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < milliseconds; calls++) await outcome(body);
  return ((performance.now() - start) * 1000) / calls;
}

/** The bytes that one result keeps alive. */
async function memory({ size, isValid }) {
  const body = JSON.parse(orderJson(size, isValid));
  const results = [];
  globalThis.gc();
  const before = process.memoryUsage().heapUsed;
  while (results.length * size < 100_000) results.push(await outcome(body));
  globalThis.gc();
  return (process.memoryUsage().heapUsed - before) / results.length;
}

serve({ time, memory });
