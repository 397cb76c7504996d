import { Body, Post } from '@nestjs/common';
import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';
import { IncomingMessage, ServerResponse } from 'node:http';
import { GCProfiler } from 'node:v8';
import { controller, loadApp } from '../support/app.js';
import { CONTENDERS } from '../support/contenders.js';
import { Order, orderJson, otherDtos } from '../support/orders.js';
import { heapUsed, serve, workerConfig } from '../support/workers.js';

const { otherClasses, usedClasses = 20, ...config } = workerConfig();
const others = otherDtos(otherClasses).slice(0, usedClasses);
const types = [Order, ...others.map(({ type }) => type)];
const { order, other } = (await CONTENDERS[config.variant]?.()) ?? {};
const bodyOf = (i) => (order ? Body({ schema: i === 0 ? order : other(i - 1) }) : Body());
const routes = types.map((type, i) => [`take${i}`, [Post(`${i}`), () => ({}), bodyOf(i), type]]);

// "The pipe alone" is the function that Nest calls for a handler's arguments, whichever pipes are in it.
const resolvers = new Map();

function captureResolvers() {
  const { createPipesFn } = RouterExecutionContext.prototype;
  RouterExecutionContext.prototype.createPipesFn = function (pipes, parameters) {
    const resolve = createPipesFn.call(this, pipes, parameters);
    resolvers.set(parameters[0].metatype, resolve);
    return resolve;
  };
}

const start = await loadApp({ platform: 'express', ...config });
await start([controller('/', Object.fromEntries(routes))], captureResolvers);

const request = Object.assign(new IncomingMessage(), { headers: { 'content-type': 'application/json' } });
const response = new ServerResponse(request);

/** The instance, or the error with all that the client is told. */
async function outcome(body, type = Order) {
  const args = [undefined];
  request.body = body;
  try {
    await resolvers.get(type)(args, request, response);
    return args[0];
  } catch (error) {
    return error;
  }
}

// An app validates many classes, which costs the engine its shortcuts for code that sees only one.
for (const { type, body } of others) for (let i = 0; i < 200; i++) await outcome(body, type);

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
  // Reading the clock takes a part of a microsecond, so short work is timed in batches.
  const batch = Math.ceil(400 / size);
  for (; performance.now() - start < milliseconds; calls += batch) for (let i = 0; i < batch; i++) await outcome(body);
  return ((performance.now() - start) * 1000) / calls;
}

/** The part of `time` for which the garbage collector has stopped the program. */
async function collecting(task) {
  const profiler = new GCProfiler();
  const start = performance.now();
  profiler.start();
  const each = await time(task);
  const paused = profiler.stop().statistics.reduce((sum, { cost }) => sum + cost, 0);
  return (each * paused) / ((performance.now() - start) * 1000);
}

/** The bytes that one result keeps alive. */
async function memory({ size, isValid }) {
  const body = JSON.parse(orderJson(size, isValid));
  // The request holds on to the last body and its result, so the count starts after one call.
  const results = [await outcome(body)];
  const before = heapUsed();
  while (results.length * size < 100_000) results.push(await outcome(body));
  return (heapUsed() - before) / (results.length - 1);
}

serve({ time, collecting, memory });
