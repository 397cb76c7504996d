import mysql from 'mysql2/promise';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { eventually, folder, freePort, run } from './kit.js';

/** An empty database for one ORM. `url` is a file's path for SQLite. */
export interface Database {
  dialect: 'postgres' | 'mysql' | 'sqlite';
  url: string;
}

export interface Server {
  create(name: string): Promise<Database>;
  stop(): Promise<unknown>;
}

/** Neither server runs as root. */
function dataFolder() {
  const path = folder();
  if (process.getuid?.() !== 0) return { path, user: {} };
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  chownSync(path, uid, gid);
  return { path, user: { uid, gid } };
}

function program(name: string) {
  const debian = '/usr/lib/postgresql';
  const folders = [
    ...process.env.PATH.split(':'),
    '/usr/sbin',
    ...(existsSync(debian) ? readdirSync(debian).map((version) => join(debian, version, 'bin')) : []),
  ];
  const found = folders.map((path) => join(path, name)).find(existsSync);
  if (!found) throw new Error(`${name} is not installed. On Debian: apt-get install postgresql mariadb-server`);
  return found;
}

async function serve(dialect, url, command, { path, user }, connect, signal): Promise<Server> {
  const child = spawn(command[0], command.slice(1), { cwd: path, stdio: 'ignore', ...user });
  process.on('exit', () => child.kill('SIGKILL'));
  const admin = await eventually<{ query; end }>(connect);
  return {
    create: (name) => admin.query(`CREATE DATABASE ${name}`).then(() => ({ dialect, url: `${url}/${name}` })),
    stop: () => admin.end().then(() => child.kill(signal) && once(child, 'exit')),
  };
}

export const SERVERS: Record<string, () => Promise<Server>> = {
  async PostgreSQL() {
    const [data, port] = [dataFolder(), await freePort()];
    await run(
      data.path,
      [program('initdb'), '-D', data.path, '-U', 'test', '--auth=trust', '--no-sync', '--locale=C', '-E', 'UTF8'],
      data.user,
    );
    const url = `postgresql://test@127.0.0.1:${port}`;
    const connect = async () => {
      const client = new pg.Client(`${url}/postgres`);
      await client.connect();
      return client;
    };
    return serve(
      'postgres',
      url,
      [program('postgres'), '-D', data.path, '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F'],
      data,
      connect,
      'SIGINT',
    );
  },

  async MariaDB() {
    const [data, port] = [dataFolder(), await freePort()];
    const common = ['--no-defaults', `--datadir=${data.path}`];
    await run(
      data.path,
      [program('mariadb-install-db'), ...common, '--auth-root-authentication-method=normal', '--skip-test-db'],
      data.user,
    );
    const url = `mysql://root@127.0.0.1:${port}`;
    const command = [
      program('mariadbd'),
      ...common,
      '--bind-address=127.0.0.1',
      `--port=${port}`,
      `--socket=${data.path}/socket`,
    ];
    return serve('mysql', url, command, data, () => mysql.createConnection(url), 'SIGTERM');
  },

  async SQLite() {
    const path = folder();
    return {
      create: async (name) => ({ dialect: 'sqlite', url: join(path, `${name}.db`) }),
      stop: async () => undefined,
    };
  },
};
