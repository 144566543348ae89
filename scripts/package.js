/** Makes this system's installers in build/installers. With --dir, only the unpacked application. */
import { findElectron, STAND_IN } from './electron.js';
import { prepare } from './prepare.js';
import { executeTool, fail } from './steps.js';

await prepare();
const args = process.argv.slice(2);
const { executablePath } = await findElectron();
if (executablePath.startsWith(STAND_IN.folder)) {
  if (!args.includes('--dir'))
    fail(
      'An installer needs the official Electron, which could not be downloaded. With "-- --dir" an unpacked application is made, for testing only.',
    );
  args.push(`-c.electronDist=${STAND_IN.folder}`, `-c.electronVersion=${STAND_IN.electron}`);
}
executeTool('electron-builder/cli.js', ['--publish=never', ...args]);
