import type { Bridge, Requests } from '../../src-main/desktop/api.js';

declare global {
  interface Window {
    readonly resolvent: Bridge;
  }
}

/** Asks the main process. A refusal becomes an exception whose message is fit to show. */
export async function request<Name extends keyof Requests>(
  name: Name,
  ...args: Parameters<Requests[Name]>
): Promise<Awaited<ReturnType<Requests[Name]>>> {
  const reply = await window.resolvent.request(name, ...args);
  if ('problem' in reply) throw new Error(reply.problem);
  return reply.value;
}
