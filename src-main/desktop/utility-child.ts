import { utilityProcess } from 'electron';
import type { Spawn } from '../runner/engine-process.js';

/** Starts an engine as an Electron utility process. */
export const spawnUtilityChild: Spawn = (script, { onReport, onExit }) => {
  const child = utilityProcess.fork(script, [], { serviceName: 'Resolvent engine' });
  child.on('message', onReport);
  child.once('exit', (code) => {
    onExit(`exit code ${code}`);
  });
  return {
    send(command) {
      child.postMessage(command);
    },
    kill() {
      if (!child.kill()) child.once('spawn', () => child.kill());
    },
  };
};
