<template>
  <button @click="drain">Drain</button>
  <button @click="counter.decrement()">Decrement</button>
</template>

<script setup lang="ts">
import { watch, watchStore } from 'holdfast';
import { defineStore } from 'pinia';
import { reactive } from 'vue';

const tank = reactive({ level: 1 as number });
watch(tank, { inPlace: true, invariants: { filled: ({ level }) => level > 0 } });

function drain(): void {
  tank.level = 0;
}

const counter = defineStore('counter', {
  state: () => ({ n: 0 }),
  actions: {
    decrement() {
      this.n--;
    },
  },
})();
watchStore(counter, { invariants: { natural: ({ n }) => n >= 0 } });
</script>
