import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { eventually, folder, freePort } from './kit.js';

const HOST = '127.0.0.1';

function program(name: string) {
  // RabbitMQ's script on the path changes to the system's user and folders.
  const folders = ['/usr/lib/rabbitmq/bin', ...process.env.PATH.split(':'), '/usr/sbin'];
  const found = folders.map((path) => join(path, name)).find(existsSync);
  if (found) return found;
  throw new Error(
    `${name} is not installed. On Debian: apt-get install redis-server nats-server mosquitto rabbitmq-server kcat`,
  );
}

/** In a process group of its own, so that stopping it also ends what it has started. */
function launch([name, ...args]: string[], { cwd = folder(), env = {} } = {}) {
  const child = spawn(program(name), args, { cwd, env: { ...process.env, ...env }, detached: true });
  child.stdout.resume();
  child.stderr.resume();
  const stop = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL');
  process.on('exit', stop);
  return { child, stop: async () => void (stop() && (await once(child, 'exit'))) };
}

async function serve(commandFor: (port: number) => string[], options = {}) {
  const port = await freePort();
  const { stop } = launch(commandFor(port), options);
  await listening(port);
  return { port, stop };
}

function listening(port: number) {
  return eventually(async () => {
    const socket = connect(port, HOST);
    await once(socket, 'connect').finally(() => socket.destroy());
  });
}

/** Each starts a broker on loopback, and returns its port. */
export const BROKERS = {
  Redis: () => serve((port) => ['redis-server', '--bind', HOST, '--port', String(port), '--save', '']),

  NATS: () => serve((port) => ['nats-server', '--addr', HOST, '--port', String(port)]),

  MQTT() {
    const cwd = folder();
    const commandFor = (port) => {
      writeFileSync(join(cwd, 'mosquitto.conf'), `listener ${port} ${HOST}\nallow_anonymous true\n`);
      return ['mosquitto', '-c', 'mosquitto.conf'];
    };
    return serve(commandFor, { cwd });
  },

  async RabbitMQ() {
    const [port, epmdPort, distributionPort] = [await freePort(), await freePort(), await freePort()];
    const cwd = folder({ plugins: '[].', 'env.conf': '' });
    // Erlang would start a name server that outlives the tests.
    const epmd = launch(['epmd', '-address', HOST, '-port', String(epmdPort)]);
    await listening(epmdPort);
    const env = {
      HOME: cwd,
      ERL_EPMD_ADDRESS: HOST,
      ERL_EPMD_PORT: epmdPort,
      RABBITMQ_NODENAME: 'test@localhost',
      RABBITMQ_NODE_IP_ADDRESS: HOST,
      RABBITMQ_NODE_PORT: port,
      RABBITMQ_DIST_PORT: distributionPort,
      RABBITMQ_CONF_ENV_FILE: join(cwd, 'env.conf'),
      RABBITMQ_CONFIG_FILE: join(cwd, 'rabbitmq'),
      RABBITMQ_ENABLED_PLUGINS_FILE: join(cwd, 'plugins'),
      RABBITMQ_MNESIA_BASE: join(cwd, 'data'),
      RABBITMQ_LOG_BASE: cwd,
      RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: '+sbwt none -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}',
    };
    const server = launch(['rabbitmq-server'], { cwd, env });
    await listening(port);
    return { port, stop: () => server.stop().then(epmd.stop) };
  },

  /** Debian has no Kafka. librdkafka has a broker for tests, which speaks its protocol: groups, offsets and all. */
  async Kafka() {
    const { child, stop } = launch(['kcat', '-P', '-b', HOST, '-t', 'unused', '-X', 'test.mock.num.brokers=1']);
    let output = '';
    child.stderr.on('data', (chunk) => (output += chunk));
    const port = await eventually(async () => Number(/replaced with 127\.0\.0\.1:(\d+)/.exec(output)[1]));
    return { port, stop };
  },
};
