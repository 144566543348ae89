/** Runs each experiment that it is sent in 1 GB, as far as its first report of progress. */
import { InputError, run } from '../../dist/index.js';

process.on('message', async (experiment) => {
  const controller = new AbortController();
  const options = { memory: 1e9, signal: controller.signal, onProgress: () => controller.abort() };
  const ending = await run(experiment, options).then(
    ({ status }) => status,
    (error) => (error instanceof InputError ? 'refused' : String(error.stack)),
  );
  process.send({ ending, bytes: 1024 * process.resourceUsage().maxRSS });
});
