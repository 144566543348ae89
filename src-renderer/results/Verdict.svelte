<script lang="ts">
  import { CircleAlert, CircleCheck, CircleSlash, CircleX } from '@lucide/svelte';
  import type { Status } from '../../src-main/experiments/result.js';

  interface Props {
    status: Status | 'running';
    text: string;
    reason?: string;
    /** The share that is done, if it is known. */
    fraction?: number;
  }

  const { status, text, reason, fraction }: Props = $props();

  const ICONS = {
    ok: CircleCheck,
    'not-converged': CircleAlert,
    cancelled: CircleSlash,
    failed: CircleX,
    running: undefined,
  };
  const Picture = $derived(ICONS[status]);
</script>

<div class="verdict {status}">
  {#if Picture}<Picture size={17} aria-hidden="true" />{/if}
  <div>
    <p role="status">{text}</p>
    {#if reason}<p class="reason">{reason}</p>{/if}
    {#if status === 'running' && fraction === undefined}
      <progress aria-label="Progress"></progress>
    {:else if status === 'running'}
      <progress aria-label="Progress" value={fraction}></progress>
    {/if}
  </div>
</div>

<style>
  .verdict {
    display: flex;
    gap: 9px;
    padding: 10px 14px;
    border-radius: 8px;
    background: var(--hover);
    font-weight: 600;
  }
  .verdict > div {
    flex: 1;
  }
  .ok {
    background: var(--good-wash);
  }
  .not-converged {
    background: var(--caution-wash);
  }
  .failed {
    background: var(--bad-wash);
  }
  .running {
    background: var(--accent-wash);
  }
  .reason {
    margin-top: 2px;
    color: var(--text);
    font-size: 12px;
    font-weight: 400;
  }
</style>
