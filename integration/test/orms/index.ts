const connecting = (name, driver?: string) => async (database) =>
  (await import(`./${name}.js`)).connect(database, driver);

const EVERYWHERE = Object.fromEntries(
  ['typeorm', 'sequelize', 'mikro-orm', 'drizzle', 'prisma', 'kysely'].map((name) => [name, connecting(name)]),
);

/** For each dialect, how each library connects to an empty database. */
export const ORMS = {
  postgres: {
    ...EVERYWHERE,
    'postgres.js': connecting('postgres-js'),
    'drizzle with postgres.js': connecting('drizzle', 'postgres.js'),
  },
  mysql: EVERYWHERE,
  sqlite: EVERYWHERE,
};
