import { afterAll, beforeAll, beforeEach, describe } from '@jest/globals';
import { PLATFORMS, removeFolders, TestApp, type AppSpec } from './test-app.js';

export {
  adapterFor,
  bootError,
  folder,
  IS_EARLY_NEST,
  NEST_MAJOR,
  NEST_VERSION,
  PLATFORMS,
  withApp,
} from './test-app.js';

afterAll(removeFolders);

/** Runs the same tests against an app on each platform. */
export function describeApp(title: string, spec: AppSpec, tests: (app: TestApp) => void) {
  describe.each(PLATFORMS)(`${title} on %s`, (platform) => {
    const app = new TestApp(platform);
    beforeAll(() => app.start(spec));
    beforeEach(() => void app.logs.splice(0));
    afterAll(() => app.stop());
    tests(app);
  });
}
