import { Body, Post } from '@nestjs/common';
import { controller, loadApp, shopController } from '../support/app.js';
import { otherDtos } from '../support/orders.js';
import { cpuTime, heapUsed, serve, workerConfig } from '../support/workers.js';

const others = otherDtos(300).slice(0, 20);
const otherRoutes = others.map(({ type }, i) => [`other${i}`, [Post(`${i}`), () => ({}), Body(), type]]);
const controllers = [shopController(), controller('others', Object.fromEntries(otherRoutes))];

const config = workerConfig();
if (config.hasOpenRoutes) controllers.push((await import('../support/open-routes.js')).OpenRoutes);
const app = await (await loadApp(config))(controllers);

serve(
  { cpuTime, heapUsed },
  { port: app.getHttpServer().address().port, otherBodies: others.map(({ body }) => JSON.stringify(body)) },
);
