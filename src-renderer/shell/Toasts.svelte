<script lang="ts">
  import { X } from '@lucide/svelte';
  import IconButton from '../controls/IconButton.svelte';
  import { request } from '../state/bridge.js';
  import { shell } from '../state/shell.svelte.js';
</script>

<aside aria-label="Messages" aria-live="polite">
  {#if shell.importing.stage}
    <div class="toast card">
      <div class="import">
        <p>{shell.importing.stage}…</p>
        <progress aria-label="Import"></progress>
      </div>
      <IconButton icon={X} label="Cancel the import" onclick={() => request('cancelImport')} />
    </div>
  {/if}
  {#if shell.problem}
    <div class="toast card bad" role="alert" aria-label="Problem">
      <p>{shell.problem}</p>
      <IconButton icon={X} label="Dismiss" onclick={() => (shell.problem = undefined)} />
    </div>
  {/if}
  {#if shell.note}<div class="toast card"><p>{shell.note}</p></div>{/if}
</aside>

<style>
  aside {
    position: fixed;
    right: 16px;
    bottom: 16px;
    display: grid;
    justify-items: end;
    gap: 8px;
  }
  .toast {
    display: flex;
    align-items: start;
    max-width: 560px;
    max-height: 50vh;
    padding: 6px;
    overflow-y: auto;
    box-shadow: var(--shadow);
  }
  .bad {
    border-color: var(--bad);
    background: var(--bad-wash);
  }
  .import {
    display: grid;
    min-width: 280px;
    padding-bottom: 6px;
  }
  progress {
    width: auto;
    margin: 0 8px;
  }
  p {
    padding: 5px 8px;
    overflow-wrap: anywhere;
  }
</style>
