/** With arguments, the command line. Without, or with a project file, the window. */
import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { findElectron, hasDisplay } from './electron.js';
import { prepare } from './prepare.js';
import { inRoot, say } from './steps.js';

/** @param {string[]} args */
async function commandLine(args) {
  process.argv = [process.execPath, inRoot('dist', 'cli.js'), ...args];
  await import(pathToFileURL(process.argv[1]).href);
}

await prepare();
// npm has moved to the project's folder, but the user's paths start where the user is.
process.chdir(process.env.INIT_CWD ?? process.cwd());

const args = process.argv.slice(2);
if (!args.every((arg) => arg.endsWith('.resolvent'))) {
  await commandLine(args);
} else if (hasDisplay()) {
  const launch = await findElectron();
  spawn(launch.executablePath, [...launch.args, ...args], { stdio: 'inherit' }).on(
    'exit',
    (code) => {
      process.exitCode = code ?? 1;
    },
  );
} else {
  say('There is no display, so the window cannot open. Running the first example instead.');
  await commandLine(['run', 'heat', '--out', inRoot('results', 'heat')]);
}
