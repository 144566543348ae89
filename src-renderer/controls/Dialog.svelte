<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    /** With the value of the button that was pressed. Escape gives an empty one. */
    onclose: (value: string) => void;
    children: Snippet;
  }

  const { title, onclose, children }: Props = $props();
</script>

<dialog
  aria-label={title}
  onclose={({ currentTarget }) => onclose(currentTarget.returnValue)}
  {@attach (dialog) => dialog.showModal()}
>
  <form method="dialog">
    <h2>{title}</h2>
    {@render children()}
  </form>
</dialog>

<style>
  dialog {
    width: 480px;
    padding: 20px 22px;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--surface);
    color: var(--text);
    box-shadow: var(--shadow);
  }
  dialog::backdrop {
    background: #0b101866;
  }
  form {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 14px;
  }
  h2 {
    font-size: 16px;
    overflow-wrap: anywhere;
  }
</style>
