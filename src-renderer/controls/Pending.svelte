<!-- What stands in for something that is not there yet, or could not be loaded. -->
<script lang="ts">
  const { problem, text = 'Loading…' }: { problem?: string; text?: string } = $props();
</script>

{#if problem}
  <p class="warning" role="alert">{problem}</p>
{:else}
  <p class="empty">{text}</p>
{/if}
