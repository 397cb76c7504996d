import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';

const executablePath = [
  process.env.CHROMIUM_PATH,
  ...process.env.PATH.split(':').flatMap((path) => ['chromium', 'chromium-browser'].map((name) => join(path, name))),
].find((path) => path && existsSync(path));

export const NEEDS_BROWSER = { skip: !executablePath && 'NO BROWSER: install chromium or set CHROMIUM_PATH' };

export const launchBrowser = () => chromium.launch({ executablePath, args: ['--disable-quic'] });
