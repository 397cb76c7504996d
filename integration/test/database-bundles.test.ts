import { build } from 'esbuild';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import {
  describeAnswers,
  invalid,
  NAME_BLANK,
  NAME_TAKEN,
  NOT_FOUND,
  RESTRICTED,
  seeded,
  STALE,
} from './databases/answers.js';
import { expect, folder, PACKAGE } from './support/kit.js';

const require = createRequire(import.meta.url);

// In a bundle MikroORM takes the nearest package.json for its own, and refuses to start.
process.env.MIKRO_ORM_ALLOW_VERSION_MISMATCH = '1';

// Only the libraries whose errors matter are bundled. Their drivers and helpers stay where they are installed.
const BUNDLED = /^(\.|\/|(typeorm|kysely|mongoose|mongodb)(\/|$)|@mikro-orm\/)/;
const leaveOthers = {
  name: 'leave-others',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[^./]/ }, ({ path }) => (BUNDLED.test(path) ? undefined : { path, external: true })),
};

async function minified(name) {
  const outfile = join(PACKAGE, 'dist', `${name}.min.cjs`);
  const entryPoints = [join(import.meta.dirname, 'orms', `${name}.js`)];
  await build({
    entryPoints,
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    plugins: [leaveOthers],
    logLevel: 'error',
  });
  return require(outfile);
}

async function expectRenamed(act) {
  const error = await act().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Error);
  expect(error.constructor.name).not.toMatch(/Error$/);
}

for (const name of ['typeorm', 'mikro-orm', 'kysely']) {
  describe(`${name}, minified`, () => {
    let orm;
    before(async () => {
      const { connect } = await minified(name);
      orm = await seeded(await connect({ dialect: 'sqlite', url: join(folder(), 'minified.db') }));
    });
    after(() => orm.close());

    test('has lost its class names', () => expectRenamed(() => orm.findArtist(99)));
    describeAnswers('answers', {}, (check) => {
      check('not found', () => orm.findArtist(99), NOT_FOUND);
      check('a duplicate', () => orm.addArtist({ id: 3, stage_name: 'other' }), NAME_TAKEN);
      check('a missing value', () => orm.addArtist({ id: 3 }), NAME_BLANK);
      check('a row that is still referenced', () => orm.removeArtist(1), RESTRICTED);
      if (name !== 'kysely') check('a stale version', () => orm.saveStale(2), STALE);
    });
  });
}

describe('mongoose, minified', () => {
  let failures;
  before(async () => void ({ failures } = await minified('mongoose')));

  test('has lost its class names', async () => {
    for (const act of Object.values(failures)) await expectRenamed(act);
  });
  describeAnswers('answers', { invalidValues: true }, (check) => {
    const answers = {
      duplicate: NAME_TAKEN,
      notFound: NOT_FOUND,
      stale: STALE,
      blank: NAME_BLANK,
      cast: invalid('_id', 'Id'),
    };
    for (const [name, expected] of Object.entries(answers)) check(name, () => failures[name](), expected);
  });
});
