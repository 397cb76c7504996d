import mysql from 'mysql2/promise';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { eventually, folder, freePort, run } from './kit.js';

/** An empty database for one ORM. `url` is a file's path for SQLite. */
export interface Database {
  dialect: 'postgres' | 'mysql' | 'sqlite';
  url: string;
}

export interface Server {
  /** `locale` is one of `LOCALES`, for PostgreSQL's messages. */
  create(name: string, locale?: string): Promise<Database>;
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

export const LOCALES = ['de_DE', 'fr_FR', 'ja_JP', 'ru_RU', 'es_ES', 'it_IT', 'ko_KR', 'sv_SE', 'uk_UA', 'zh_CN'];

/** A folder for `LOCPATH`. A locale has to exist, but only its name picks the messages, so all share one definition. */
async function makeLocales() {
  const { path } = dataFolder();
  await run(path, ['localedef', '-i', 'C', '-f', 'UTF-8', './shared']);
  for (const locale of LOCALES) symlinkSync('shared', join(path, `${locale}.UTF-8`));
  return path;
}

async function serve(dialect, url, command, { path, user }, connect, signal, env = {}): Promise<Server> {
  const options = { cwd: path, stdio: 'ignore', env: { ...process.env, ...env }, ...user };
  const child = spawn(command[0], command.slice(1), options);
  process.on('exit', () => child.kill('SIGKILL'));
  const admin = await eventually<{ query; end }>(connect);
  return {
    async create(name, locale) {
      await admin.query(`CREATE DATABASE ${name}`);
      if (locale) await admin.query(`ALTER DATABASE ${name} SET lc_messages = '${locale}.UTF-8'`);
      return { dialect, url: `${url}/${name}` };
    },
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
      [
        program('postgres'),
        '-D',
        data.path,
        '-h',
        '127.0.0.1',
        '-p',
        String(port),
        '-k',
        '',
        '-F',
        '--deadlock_timeout=20ms',
      ],
      data,
      connect,
      'SIGINT',
      { LOCPATH: await makeLocales(), LANGUAGE: '', LC_ALL: '' },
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
