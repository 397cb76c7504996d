import { Body, Get, Param, Post } from '@nestjs/common';
import { controller, loadApp } from '../support/app.js';
import { otherDtos } from '../support/orders.js';
import { serve, workerConfig } from '../support/workers.js';

// 100 controllers of 10 routes: half take a DTO of their own, and half an id.
const dtos = otherDtos(500);
const controllers = Array.from({ length: 100 }, (_, i) => {
  const routes = dtos.slice(i * 5, i * 5 + 5).flatMap(({ type }, j) => [
    [`create${j}`, [Post(`things${j}`), () => ({}), Body(), type]],
    [`show${j}`, [Get(`things${j}/:id`), () => ({}), Param('id'), Number]],
  ]);
  return controller(`area${i}`, Object.fromEntries(routes));
});

const start = await loadApp(workerConfig());
const loaded = performance.now();
const cpuBefore = process.cpuUsage();
await start(controllers);
const { user, system } = process.cpuUsage(cpuBefore);
serve({}, { create: performance.now() - loaded, process: performance.now(), cpu: (user + system) / 1000 });
