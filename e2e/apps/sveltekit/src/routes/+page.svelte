<script>
  import { assert } from 'holdfast';
  import { onMount } from 'svelte';

  let ready = $state(false);
  let left = $state('');
  onMount(() => (ready = true));

  async function take(count) {
    ({ left } = await (await fetch(`/api/take?count=${count}`, { method: 'POST' })).json());
  }

  function slip() {
    try {
      assert(false, 'A slip in the page');
    } catch {}
  }
</script>

<button disabled={!ready} onclick={() => take(1)}>Take one</button>
<button disabled={!ready} onclick={() => take(9)}>Take nine</button>
<button disabled={!ready} onclick={slip}>Slip</button>
<output>{left}</output>
