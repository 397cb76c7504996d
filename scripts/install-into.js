// Installs the given packages' dependencies, with a freshly packed copy of nestjs-rescue among them.
// A link would not do: the library would then load this folder's Nest, and the package its own.
import { execSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';

for (const folder of process.argv.slice(2)) {
  rmSync(join(folder, 'node_modules', 'nestjs-rescue'), { recursive: true, force: true });
  execSync('npm install --install-links --no-audit --no-fund --loglevel=error', { cwd: folder, stdio: 'inherit' });
}
