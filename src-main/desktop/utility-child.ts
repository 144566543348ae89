import { utilityProcess } from 'electron';
import type { Spawn } from '../runner/engine-process.js';

/** Starts engines as Electron utility processes, which the system lists under `serviceName`. */
export function utilityChildren(serviceName: string): Spawn {
  return (script, { onReport, onExit }) => {
    const child = utilityProcess.fork(script, [], { serviceName });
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
}
