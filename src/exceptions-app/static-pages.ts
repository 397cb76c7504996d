import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withParents } from '../i18n/languages.js';

/** The pages in `publicPath`. They are read at boot, so no request touches the disk or names a file. */
export class StaticPages {
  private readonly pages = new Map<string, Buffer>();

  constructor(folder?: string) {
    if (folder === undefined) return;
    for (const name of readdirSync(folder)) {
      if (/^\d{3}(?:\.[\w-]+)?\.html$/i.test(name))
        this.pages.set(name.toLowerCase(), readFileSync(join(folder, name)));
    }
  }

  /** `404.de-CH.html`, `404.de.html`, `404.html` */
  find(status: number, locale: string): Buffer | undefined {
    const names = [...withParents(locale.toLowerCase()).map((tag) => `${status}.${tag}.html`), `${status}.html`];
    return names.map((name) => this.pages.get(name)).find(Boolean);
  }
}
